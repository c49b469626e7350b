"""One snapshot file: its header, and any part of a field on demand."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from kgs.arrays import Array, Index
from kgs.errors import InputError

FORMAT_VERSION = 1
STORED_FIELDS = ("z", "z_t", "psi_re", "psi_im")


class DamagedFile(InputError):
    """A file that HDF5 cannot make sense of, such as a copy that was cut short."""


@dataclass(frozen=True)
class Grid:
    """A periodic box and its points. Tuples list x1 first, and arrays have x1 last."""

    points: tuple[int, ...]
    length: tuple[float, ...]
    origin: tuple[float, ...]

    @property
    def dim(self) -> int:
        return len(self.points)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.points[::-1]

    @property
    def axes(self) -> tuple[str, ...]:
        return ("x1", "x2", "x3")[:self.dim]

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


@dataclass(frozen=True)
class Snapshot:
    """The header of a snapshot. No file stays open."""

    path: Path
    grid: Grid
    t: float
    step: int
    c: float
    dispersion: float
    scheme: str
    options: str

    def read(self, field: str, index: Index = ()) -> Array:
        """Reads only `index` of a stored field, or of the complex "psi"."""
        if field == "psi":
            return np.asarray(self.read("psi_re", index) + 1j * self.read("psi_im", index))
        with _opened(self.path) as file:
            return np.asarray(file[field][index], dtype=float)

    def is_at(self, t: float) -> bool:
        return math.isclose(self.t, t, rel_tol=1e-12, abs_tol=1e-15)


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
    (shape,) = {file[name].shape for name in STORED_FIELDS}
    if attrs["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} has format version {attrs['format_version']}, and these tools "
                         f"read {FORMAT_VERSION}; use a newer kgs")
    length, origin = (tuple(map(float, np.ravel(attrs[name]))) for name in ("length", "origin"))
    if not 1 <= len(shape) == len(length) == len(origin) <= 3 or min(*shape, *length) <= 0:
        raise ValueError("the box does not fit the arrays")
    return Snapshot(path, Grid(shape[::-1], length, origin), float(attrs["t"]),
                    int(attrs.get("step", 0)), float(attrs["c"]), float(attrs["dispersion"]),
                    _text(attrs.get("scheme", "no scheme")), _text(attrs.get("options", "")))


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
