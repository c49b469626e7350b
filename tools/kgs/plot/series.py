"""The columns of series.csv over time, each beside its frequencies."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kgs.arrays import Array
from kgs.fields import STATE, recipe
from kgs.figures import new_figure, plain, set_title
from kgs.frequencies import frequency_spectrum, strongest
from kgs.plot.cut import run_title
from kgs.plot.quantities import Quantity
from kgs.run import Run
from kgs.tables import read_legend, read_table

Curves = dict[str, Array]

_MOST_PROBES, _MOST_INTEGRALS, _FEWEST_TIMES = 10, 12, 8


def draw_series(run: Run, quantities: Sequence[Quantity]) -> Figure:
    path = run.folder / "series.csv"
    table = read_table(path)
    rows = _rows(table, read_legend(path), quantities)
    figure, panels = new_figure(len(rows), 2, height=2.7, width=5.4)
    for (over_time, over_frequency), (label, curves) in zip(panels, rows):
        for name, values in curves.items():
            over_time.plot(table["t"], values, ".-" if len(values) < 30 else "-", linewidth=1,
                           label=plain(name))
        over_time.set(xlabel="t", ylabel=plain(label))
        over_time.legend(loc="best" if len(table["t"]) < 5000 else "upper right")  # "best" is slow
        _draw_frequencies(over_frequency, table["t"], curves)
    set_title(figure, run_title(run))
    return figure


def _rows(table: Curves, legend: dict[str, str],
          quantities: Sequence[Quantity]) -> list[tuple[str, Curves]]:
    """A row for each quantity, with a curve for each probe, and then a row for each integral."""
    columns, probes = list(table)[2:], 0
    while columns[:len(STATE)] == [f"{name}_{probes + 1}" for name in STATE]:
        columns, probes = columns[len(STATE):], probes + 1
    if probes > _MOST_PROBES or len(columns) > _MOST_INTEGRALS:
        print(f"Only the first {_MOST_PROBES} probes and {_MOST_INTEGRALS} integrals are drawn.")
    places = {probe: legend.get(f"probe {probe}", "")
              for probe in range(1, min(probes, _MOST_PROBES) + 1)}
    rows = [(quantity.label, {f"{probe}: {place}": _at(table, probe, quantity)
                              for probe, place in places.items()})
            for quantity in quantities if places]
    return rows + [(name, {f"∫ {legend.get(f'integral {name}', name):.50}": table[name]})
                   for name in columns[:_MOST_INTEGRALS]]


def _at(table: Curves, probe: int, quantity: Quantity) -> Array:
    way = recipe(quantity.name, STATE)
    assert way
    return np.asarray(way[1](*(table[f"{name}_{probe}"] for name in way[0])))


def _draw_frequencies(panel: Axes, t: Array, curves: Curves) -> None:
    panel.set(xlabel="angular frequency ω", ylabel="amplitude")
    spectra = {f"C{index}": frequency_spectrum(t, values)
               for index, values in enumerate(curves.values()) if _varies(values)}
    if not spectra:
        note = "too few rows" if len(t) < _FEWEST_TIMES else "constant, or not finite"
        panel.text(0.5, 0.5, note, ha="center", transform=panel.transAxes)
        panel.set(xticks=[], yticks=[])
        return
    for colour, (omega, amplitude) in spectra.items():
        peak = strongest(omega, amplitude)
        repeats = peak * (t[-1] - t[0]) >= 2.5 * 2 * np.pi
        panel.semilogy(omega, amplitude, color=colour, linewidth=1,
                       label=f"peak at {peak:.4g}" if repeats else "no peak in so short a run")
    envelope = np.max([amplitude for _, amplitude in spectra.values()], axis=0)
    last = omega[envelope >= 1e-4 * envelope.max()][-1]
    panel.set(xlim=(0, min(1.3 * last, omega[-1])),
              ylim=(1e-5 * envelope.max(), 3 * envelope.max()))
    panel.legend(loc="upper right")


def _varies(values: Array) -> bool:
    return bool(len(values) >= _FEWEST_TIMES and np.isfinite(values).all()
                and np.ptp(values) > 1e-13 * abs(values).max())
