"""The columns of diagnostics.csv over time."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kgs.arrays import Array
from kgs.figures import new_figure, set_title
from kgs.plot.cut import run_title
from kgs.run import Run, drift, read_diagnostics


def draw_invariants(run: Run) -> Figure:
    table = read_diagnostics(run.folder)
    t = table["t"]
    figure, panels = new_figure(2, 2, height=3)
    kept, moved, peaks, tail = panels.flat
    driven = ", which V(t) changes" if run.snapshots[0].model.depends_on_time else ""
    _draw(kept, t, "relative change of mass and energy", {
        f"{name}, from {table[name][0]:.6g}{note}": drift(table[name])
        for name, note in (("mass", ""), ("energy", driven))})
    _draw(moved, t, "absolute change of momentum", {  # absolute, since it often starts at zero
        f"along x{name[-1]}, from {values[0]:.3g}": abs(values - values[0])
        for name, values in table.items() if name.startswith("momentum_")})
    _draw(peaks, t, "largest value", {"|ψ|": table["max_psi"], "|z|": table["max_z"]}, log=False)
    _draw(tail, t, "share of the L² norm", {"modes above ⅔ of Nyquist": table["tail"]})
    set_title(figure, run_title(run))
    return figure


def _draw(panel: Axes, t: Array, label: str, curves: dict[str, Array], log: bool = True) -> None:
    for name, values in curves.items():
        panel.plot(t, values, ".-" if len(t) < 30 else "-", label=name)
    if log and any((values > 0).any() for values in curves.values()):
        panel.set_yscale("log", nonpositive="mask")
        low, high = panel.get_ylim()
        if high < 30 * low:  # or a steady value would fill the panel with its noise
            panel.set_ylim(low / 10, high * 10)
    panel.set(xlabel="t", ylabel=label)
    panel.legend()
