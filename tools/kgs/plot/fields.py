"""Fields at one time: curves along a line, with their history below, or images of a plane."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.plot.quantities import Quantity
from kgs.plot.view import View, spread
from kgs.snapshot import Snapshot

_HISTORY_ROWS, _HISTORY_COLUMNS = 600, 2048


def draw_fields(view: View, quantities: Sequence[Quantity], snapshot: Snapshot) -> Figure:
    first, is_line = view.run.snapshots[0], view.grid.dim == 1
    has_history = is_line and len(view.run.snapshots) >= 3
    figure, panels = new_figure(1 + has_history, len(quantities), panel_height(view))
    for column, quantity in zip(panels.T, quantities):
        artist = draw_state(column[0], view, quantity, snapshot)
        if is_line and snapshot is not first:
            artist.set_label(f"t = {snapshot.t:.6g}")
            column[0].plot(view.grid.coordinates(0), view.values(first, quantity), "--",
                           color="0.55", linewidth=1, zorder=1, label=f"t = {first.t:.6g}")
            column[0].legend(loc="best")
        if has_history:
            _draw_history(column[1], view, quantity)
    set_title(figure, view.title(snapshot))
    return figure


def panel_height(view: View) -> float:
    return 3.2 if view.grid.dim == 1 else 0.7 + 3.3 * min(max(_aspect(view), 0.4), 1.4)


def draw_state(panel: Axes, view: View, quantity: Quantity, snapshot: Snapshot) -> Artist:
    """Draws a curve or an image, on scales that hold every snapshot of the run."""
    values, grid = view.values(snapshot, quantity), view.grid
    panel.set_xlabel(view.axes[0])
    if grid.dim == 1:
        low, high = view.limits(quantity)
        margin = max(0.05 * (high - low), 1e-3 * max(high, -low)) or 1
        panel.set(ylabel=quantity.label, ylim=(low - margin, high + margin),
                  xlim=(grid.origin[0], grid.origin[0] + grid.length[0]))
        return panel.plot(grid.coordinates(0), values)[0]
    extent = [start + length * (side - 0.5 / count)  # a point is the centre of its pixel
              for start, length, count in zip(grid.origin, grid.length, grid.points)
              for side in (0, 1)]
    image = panel.imshow(values, origin="lower", extent=extent, **_colours(view, quantity),
                         aspect="equal" if 0.25 <= _aspect(view) <= 4 else "auto")
    panel.set(ylabel=view.axes[1], title=quantity.label)
    panel.grid(False)
    panel.figure.colorbar(image, cax=panel.inset_axes([1.03, 0, 0.045, 1]))
    return image


def _draw_history(panel: Axes, view: View, quantity: Quantity) -> None:
    snapshots = spread(view.run.snapshots, _HISTORY_ROWS)
    columns = slice(None, None, -(-view.grid.points[0] // _HISTORY_COLUMNS))
    rows = np.array([view.values(snapshot, quantity)[columns].copy() for snapshot in snapshots])
    times = [snapshot.t for snapshot in snapshots]
    panel.grid(False)
    mesh = panel.pcolormesh(view.grid.coordinates(0)[columns], times, rows, shading="nearest",
                            rasterized=True, **_colours(view, quantity))
    panel.set(xlabel=view.axes[0], ylabel="t", ylim=(times[0], times[-1]), title=quantity.label)
    panel.figure.colorbar(mesh, cax=panel.inset_axes([1.03, 0, 0.045, 1]))


def _aspect(view: View) -> float:
    return view.grid.length[1] / view.grid.length[0]


def _colours(view: View, quantity: Quantity) -> dict[str, object]:
    if quantity.scale == "angle":
        return {"cmap": "twilight", "vmin": -np.pi, "vmax": np.pi}
    low, high = view.limits(quantity)
    top = max(-low, high) or 1
    if quantity.scale == "size":
        return {"cmap": "magma", "vmin": 0, "vmax": top}
    return {"cmap": "RdBu_r", "vmin": -top, "vmax": top}
