"""The line or plane of a run that is drawn. Nothing outside it is read."""

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from kgs.arrays import Array
from kgs.errors import InputError
from kgs.plot.quantities import Quantity
from kgs.run import Run
from kgs.snapshot import Grid, Snapshot

Item = TypeVar("Item")


class Cut:
    """A run with some axes held at one point each. `grid` and `axes` describe the others."""

    def __init__(self, run: Run, held: dict[int, int]) -> None:
        first = run.snapshots[0]
        whole = first.grid
        free = [axis for axis in range(whole.dim) if axis not in held]
        self.run = run
        self.axes = [whole.axes[axis] for axis in free]
        self.grid = Grid(tuple(whole.points[axis] for axis in free),
                         tuple(whole.length[axis] for axis in free),
                         tuple(whole.origin[axis] for axis in free))
        self.layers = tuple(first.layers[axis] for axis in free)
        places = [(whole.axes[axis], first.coordinates(axis)[at]) for axis, at in held.items()]
        self.place = ", ".join(f"{axis} = {x:.4g}" for axis, x in sorted([*first.held, *places]))
        self._index = tuple(held.get(axis, slice(None)) for axis in reversed(range(whole.dim)))
        self._limits: dict[Quantity, tuple[float, float]] = {}

    def read(self, snapshot: Snapshot, field: str) -> Array:
        return snapshot.read(field, self._index)

    def values(self, snapshot: Snapshot, quantity: Quantity) -> Array:
        return self.read(snapshot, quantity.name)

    def limits(self, quantity: Quantity) -> tuple[float, float]:
        """The least and the greatest value over the whole run."""
        if quantity not in self._limits:
            slices = (self.values(snapshot, quantity) for snapshot in self.run.snapshots)
            finite = (values[np.isfinite(values)] for values in slices)
            ends = [end for part in finite if part.size for end in (part.min(), part.max())]
            self._limits[quantity] = min(ends, default=0), max(ends, default=0)
        return self._limits[quantity]

    def title(self, snapshot: Snapshot) -> str:
        place = f", slice {self.place}" if self.place else ""
        return f"{run_title(self.run)}{place}, t = {snapshot.t:.6g}"


def run_title(run: Run) -> str:
    last, name = run.snapshots[-1], run.folder.resolve().name
    return f"{_shortened(name, 30)}: {last.scheme}, {_shortened(last.model.show(), 80)}"


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[:most - 1] + "…"


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most `most` of the items, evenly spaced, with the first and the last among them."""
    return [items[round(at)] for at in np.linspace(0, len(items) - 1, min(most, len(items)))]


def parse_slices(texts: Sequence[str], grid: Grid) -> dict[int, int]:
    """The point at which each of AXIS[=X] holds its axis. A volume needs one, by default x3."""
    held = dict(_parse_slice(text, grid) for text in texts or ["x3"] * (grid.dim == 3))
    if len(held) < len(texts):
        raise InputError("--slice names an axis twice; draw one slice at a time")
    if len(held) == grid.dim:
        raise InputError("--slice leaves no axis to draw along; drop one")
    return held


def _parse_slice(text: str, grid: Grid) -> tuple[int, int]:
    name, equals, position = (part.strip() for part in text.partition("="))
    name = {"x": "x1", "y": "x2", "z": "x3"}.get(name, name)
    if name not in grid.axes:
        raise InputError(f"--slice {text}: give AXIS or AXIS=X, where the axes are "
                         f"{', '.join(grid.axes)}")
    axis = grid.axes.index(name)
    count, start, length = grid.points[axis], grid.origin[axis], grid.length[axis]
    try:
        share = (float(position) - start) / length if equals else 0.5
    except ValueError:
        share = math.nan
    if not -1e-5 <= share <= 1 + 1e-5:
        raise InputError(f"--slice {text}: give a number from {start:g} to {start + length:g}")
    return axis, round(share * count) % count
