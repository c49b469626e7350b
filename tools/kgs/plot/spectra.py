"""How the Fourier coefficients fall with |k|, which shows whether the grid is fine enough."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.plot.cut import Cut
from kgs.plot.quantities import FIELD_LABELS, Quantity
from kgs.snapshot import Grid, Snapshot
from kgs.spectral import shell_spectrum


def draw_spectra(cut: Cut, quantities: Sequence[Quantity], snapshot: Snapshot) -> Figure:
    """The spectrum of each field behind the quantities, at the start and at the snapshot."""
    fields = list(dict.fromkeys(quantity.field for quantity in quantities))
    grid, first = cut.grid, cut.run.snapshots[0]
    figure, panels = new_figure(1, len(fields))
    for panel, field in zip(panels.flat, fields):
        for state in dict.fromkeys([first, snapshot]):
            k, amplitude = shell_spectrum(cut.read(state, field), grid)
            floor = 1e-18 * (amplitude.max() or 1)  # an exact zero has no place on the axis
            panel.semilogy(k, np.maximum(amplitude, floor), label=f"t = {state.t:.6g}",
                           color="C0" if state is snapshot else "0.65")
        mark_two_thirds(panel, grid)
        scope = ", of this slice alone" if cut.place else ""
        panel.set(xlabel=f"|k| along {' and '.join(cut.axes)}",
                  ylabel="amplitude in a shell of |k|",
                  title=f"Spectrum of {FIELD_LABELS[field]}{scope}")
        panel.legend()
    set_title(figure, cut.title(snapshot))
    return figure


def mark_two_thirds(panel: Axes, grid: Grid) -> None:
    k = min((2 * np.pi * count / (3 * length) for count, length in zip(grid.points, grid.length)
             if count > 1), default=0)
    panel.axvline(k, color="0.3", linestyle=":", label="⅔ of Nyquist")
