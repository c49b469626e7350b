"""spectra.csv: how the whole field spreads over |k| as time goes on."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from kgs.arrays import Array
from kgs.figures import legend_beside, new_figure, set_title
from kgs.plot.cut import run_title, spread
from kgs.plot.spectra import mark_two_thirds
from kgs.run import Run
from kgs.tables import Spectra, read_spectra

_CURVES, _ROWS, _COLUMNS = 6, 600, 2048


def draw_shells(run: Run) -> Figure:
    spectra = read_spectra(run.folder / "spectra.csv")
    assert spectra
    has_history = len(spectra.t) >= 3 and len(spectra.k) >= 2
    figure, panels = new_figure(1 + has_history, 2, height=3.3, width=5.6)
    for column, name, label in zip(panels.T, ("psi", "u"), ("ψ", "u")):
        norms = spectra.norms[name]
        norms = np.maximum(norms, 1e-17 * (norms.max() or 1))  # an exact zero has no logarithm
        _draw_curves(column[0], spectra, norms)
        mark_two_thirds(column[0], run.snapshots[0].grid)
        column[0].set(xlabel="|k|", ylabel="L² norm in a shell of |k|",
                      title=f"Spectrum of {label}")
        if has_history:
            _draw_history(column[1], spectra, norms)
    legend_beside(panels[0, -1])
    set_title(figure, run_title(run))
    return figure


def _draw_curves(panel: Axes, spectra: Spectra, norms: Array) -> None:
    """On log-log axes, so that a power law is a line. They have no place for the shell k = 0."""
    rows, first = spread(range(len(spectra.t)), _CURVES), int(len(spectra.k) > 1)
    for row, colour in zip(rows, colormaps["viridis"](np.linspace(0.9, 0, len(rows)))):
        panel.semilogy(spectra.k[first:], norms[row, first:], color=colour,
                       label=f"t = {spectra.t[row]:.4g}")
    if first:
        panel.set_xscale("log")
        panel.grid(True, "minor", "x")


def _draw_history(panel: Axes, spectra: Spectra, norms: Array) -> None:
    rows, columns = spread(range(len(spectra.t)), _ROWS), spread(range(len(spectra.k)), _COLUMNS)
    panel.grid(False)
    mesh = panel.pcolormesh(spectra.k[columns], spectra.t[rows], norms[np.ix_(rows, columns)],
                            shading="nearest", rasterized=True, cmap="magma",
                            norm=LogNorm(min(norms.min(), norms.max() / 10), norms.max()))
    panel.set(xlabel="|k|", ylabel="t", ylim=(spectra.t[0], spectra.t[-1]))
    panel.figure.colorbar(mesh, cax=panel.inset_axes([1.03, 0, 0.045, 1]))
