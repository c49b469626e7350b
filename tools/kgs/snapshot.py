"""One snapshot, or one frame of a view: its header, and any part of a field on demand."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from kgs.arrays import AXES, Array, Index
from kgs.errors import InputError
from kgs.fields import STATE, STORABLE, recipe
from kgs.model import Model, as_text

FORMAT_VERSION = 2

# For each axis, the stretch between its absorbing layers, or None if it has none.
Layers = tuple[tuple[float, float] | None, ...]


class DamagedFile(InputError):
    """A file that HDF5 cannot make sense of, such as a copy that was cut short."""


@dataclass(frozen=True)
class Grid:
    """A periodic box and its points. Tuples list x1 first, and arrays have x1 last."""

    points: tuple[int, ...]
    length: tuple[float, ...]
    origin: tuple[float, ...]
    names: tuple[str, ...] = ()  # of the axes, if some of the run's are left out

    @property
    def dim(self) -> int:
        return len(self.points)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.points[::-1]

    @property
    def axes(self) -> tuple[str, ...]:
        return self.names or AXES[:self.dim]

    def coordinates(self, axis: int) -> Array:
        count = self.points[axis]
        return self.origin[axis] + np.arange(count) * self.length[axis] / count

    def has_box_of(self, other: Grid) -> bool:
        slack = 1e-12 * np.array(self.length * 2)
        return self.dim == other.dim and bool(np.all(
            abs(np.subtract(self.length + self.origin, other.length + other.origin)) <= slack))

    def show_points(self) -> str:
        return ",".join(map(str, self.points))

    def show_box(self) -> str:
        return " x ".join(f"[{start:.13g}, {start + length:.13g})"
                          for start, length in zip(self.origin, self.length))


class Identity(NamedTuple):
    """What tells a file from another that takes its name later."""

    size: int
    inode: int
    written: int

    @staticmethod
    def of(path: Path) -> Identity:
        about = os.stat(path)
        return Identity(about.st_size, about.st_ino, about.st_mtime_ns)


class Label(NamedTuple):
    """How a state was reached."""

    step: int
    scheme: str
    options: str


@dataclass(frozen=True)
class Snapshot:
    """The header of a snapshot or a frame. No file stays open."""

    path: Path
    identity: Identity
    t: float
    known_label: Label | None  # None if only the run's index was read
    grid: Grid
    model: Model
    layers: Layers
    fields: tuple[str, ...] = STATE  # those that are stored
    view: str = ""  # the name of a frame's view,
    held: tuple[tuple[str, float], ...] = ()  # and where that holds the axes that it lacks

    @cached_property
    def label(self) -> Label:
        if self.known_label:
            return self.known_label
        with self._opened() as file:
            return _read_label(file)

    @property
    def step(self) -> int:
        return self.label.step

    @property
    def scheme(self) -> str:
        return self.label.scheme

    @property
    def options(self) -> str:
        return self.label.options

    @property
    def c(self) -> float:
        return self.model.c

    @property
    def dispersion(self) -> float:
        return self.model.dispersion

    def offers(self, field: str) -> bool:
        return recipe(field, self.fields) is not None

    def read(self, field: str, index: Index = ()) -> Array:
        """Reads only `index` of a field that is stored, or that follows from those stored."""
        if not (way := recipe(field, self.fields)):
            raise InputError(f"{self.path} holds no {field}, only {', '.join(self.fields)}")
        with self._opened() as file:
            return np.asarray(way[1](*(np.asarray(file[name][index], float) for name in way[0])))

    def coordinates(self, axis: int) -> Array:
        """A frame's are read, so that they are those of the snapshots to the last bit."""
        if not self.view:
            return self.grid.coordinates(axis)
        with self._opened() as file:
            return np.asarray(file[self.grid.axes[axis]][()])

    def is_at(self, t: float) -> bool:
        return math.isclose(self.t, t, rel_tol=1e-12, abs_tol=1e-15)

    @contextmanager
    def _opened(self) -> Iterator[h5py.File]:
        with _opened(self.path) as file:
            if Identity.of(self.path) != self.identity:
                raise InputError(f"{self.path} was replaced or changed after its run was opened; "
                                 "open the run again, or .load() a dataset before you overwrite it")
            if not self.known_label and (file.attrs["t"], file.attrs["c"]) != (self.t, self.c):
                raise InputError(f"{self.path} is not the snapshot that snapshots.xdmf lists; keep "
                                 "one run in a folder, or delete that index")
            yield file


def open_snapshot(path: Path) -> Snapshot:
    with _opened(path) as file:
        try:
            return _read_header(path, file)
        except InputError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError(f"{path} is not a kgs snapshot; give a run's folder or one of its "
                             "snapshot_*.h5 files") from None


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    try:
        with _open(path) as file:
            yield file
    except OSError as error:
        if error.errno:
            raise InputError(f"cannot read {path}: {os.strerror(error.errno)}") from None
        raise DamagedFile(f"cannot read {path}: it is not HDF5, or it is damaged") from None


def _open(path: Path) -> h5py.File:
    """Without a lock, as a snapshot never changes and many cluster file systems have none.

    If this process has the file open already, HDF5 insists on the same choice as then.
    """
    for locking in (False, None, True):
        try:
            return h5py.File(path, "r", locking=locking)
        except OSError as error:
            if "locking" not in str(error):
                raise
    return h5py.File(path, "r", locking="best-effort")


def _read_header(path: Path, file: h5py.File) -> Snapshot:
    attrs = file.attrs
    view = as_text(attrs.get("view", ""))
    fields = tuple(as_text(attrs["fields"]).split(",")) if view else STATE
    (shape,) = {file[name].shape for name in fields}
    if attrs["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} has format version {attrs['format_version']}, and these tools "
                         f"read up to {FORMAT_VERSION}; use a newer kgs")
    length, origin = (tuple(map(float, np.ravel(attrs[name]))) for name in ("length", "origin"))
    if (not 1 <= len(shape) == len(length) == len(origin) <= 3 or min(*shape, *length) <= 0
            or not set(fields) <= set(STORABLE)):
        raise ValueError("the box does not fit the arrays")
    box = Grid(shape[::-1], length, origin)
    return Snapshot(path, Identity.of(path), float(attrs["t"]), _read_label(file),
                    _grid_of_frame(file, box) if view else box, Model.of(attrs),
                    _layers(box, np.ravel(attrs.get("absorb", [0] * box.dim))), fields, view,
                    tuple((axis, float(attrs[axis])) for axis in AXES if view and axis in attrs))


def _read_label(file: h5py.File) -> Label:
    attrs = file.attrs
    return Label(int(attrs.get("step", 0)), as_text(attrs.get("scheme", "no scheme")),
                 as_text(attrs.get("options", "")))


def _grid_of_frame(file: h5py.File, box: Grid) -> Grid:
    """Where the stride does not divide an axis, its points do not fill the box evenly."""
    names = tuple(axis for axis in AXES if axis in file)
    length = (count * float(file[axis][1] - file[axis][0]) if count > 1 else whole
              for axis, count, whole in zip(names, box.points, box.length, strict=True))
    return Grid(box.points, tuple(length), box.origin, names)


def _layers(box: Grid, widths: Array) -> Layers:
    return tuple((start + float(width), start + length - float(width)) if width > 0 else None
                 for start, length, width in zip(box.origin, box.length, widths, strict=True))
