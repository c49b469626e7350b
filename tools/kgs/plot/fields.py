"""Fields at one time: curves along a line, with their history below, or images of a plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.plot.cut import Cut, spread
from kgs.plot.layers import mark_layers
from kgs.plot.quantities import Quantity
from kgs.snapshot import Snapshot

_HISTORY_ROWS, _HISTORY_COLUMNS = 600, 2048


def draw_fields(cut: Cut, quantities: Sequence[Quantity], snapshot: Snapshot) -> Figure:
    first, is_line = cut.run.snapshots[0], cut.grid.dim == 1
    has_history = is_line and len(cut.run.snapshots) >= 3
    figure, panels = new_figure(1 + has_history, len(quantities), panel_height(cut))
    for column, quantity in zip(panels.T, quantities):
        artist = draw_state(column[0], cut, quantity, snapshot)
        if is_line and snapshot is not first:
            artist.set_label(f"t = {snapshot.t:.6g}")
            column[0].plot(cut.grid.coordinates(0), cut.values(first, quantity), "--",
                           color="0.55", linewidth=1, zorder=1, label=f"t = {first.t:.6g}")
            column[0].legend(loc="best")
        if has_history:
            _draw_history(column[1], cut, quantity)
    set_title(figure, cut.title(snapshot))
    return figure


def panel_height(cut: Cut) -> float:
    return 3.2 if cut.grid.dim == 1 else 0.7 + 3.3 * min(max(_aspect(cut), 0.4), 1.4)


def draw_state(panel: Axes, cut: Cut, quantity: Quantity, snapshot: Snapshot) -> Artist:
    """Draws a curve or an image, on scales that hold every snapshot of the run."""
    values, grid = cut.values(snapshot, quantity), cut.grid
    panel.set_xlabel(cut.axes[0])
    if grid.dim == 1:
        low, high = cut.limits(quantity)
        margin = max(0.05 * (high - low), 1e-3 * max(high, -low)) or 1
        panel.set(ylabel=quantity.label, ylim=(low - margin, high + margin),
                  xlim=(grid.origin[0], grid.origin[0] + grid.length[0]))
        (curve,) = panel.plot(grid.coordinates(0), values)
        mark_layers(panel, cut.layers)
        return curve
    extent = [start + length * (side - 0.5 / count)  # a point is the centre of its pixel
              for start, length, count in zip(grid.origin, grid.length, grid.points)
              for side in (0, 1)]
    image = panel.imshow(values, origin="lower", extent=extent, **_colours(cut, quantity),
                         aspect="equal" if 0.25 <= _aspect(cut) <= 4 else "auto")
    if quantity.scale == "angle":  # the mean of −π and π is the opposite phase, so blend colours
        image.set_interpolation_stage("rgba")
    panel.set(ylabel=cut.axes[1], title=quantity.label)
    panel.grid(False)
    mark_layers(panel, cut.layers)
    panel.figure.colorbar(image, cax=panel.inset_axes([1.03, 0, 0.045, 1]))
    return image


def _draw_history(panel: Axes, cut: Cut, quantity: Quantity) -> None:
    snapshots = spread(cut.run.snapshots, _HISTORY_ROWS)
    columns = slice(None, None, -(-cut.grid.points[0] // _HISTORY_COLUMNS))
    rows = np.array([cut.values(snapshot, quantity)[columns].copy() for snapshot in snapshots])
    times = [snapshot.t for snapshot in snapshots]
    panel.grid(False)
    mesh = panel.pcolormesh(cut.grid.coordinates(0)[columns], times, rows, shading="nearest",
                            rasterized=True, **_colours(cut, quantity))
    panel.set(xlabel=cut.axes[0], ylabel="t", ylim=(times[0], times[-1]), title=quantity.label)
    mark_layers(panel, cut.layers)
    panel.figure.colorbar(mesh, cax=panel.inset_axes([1.03, 0, 0.045, 1]))


def _aspect(cut: Cut) -> float:
    return cut.grid.length[1] / cut.grid.length[0]


def _colours(cut: Cut, quantity: Quantity) -> dict[str, object]:
    if quantity.scale == "angle":
        return {"cmap": "twilight", "vmin": -np.pi, "vmax": np.pi}
    low, high = cut.limits(quantity)
    top = max(-low, high) or 1
    if quantity.scale == "size":
        return {"cmap": "magma", "vmin": 0, "vmax": top}
    return {"cmap": "RdBu_r", "vmin": -top, "vmax": top}
