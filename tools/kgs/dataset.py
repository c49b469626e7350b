"""A run as an xarray dataset whose values stay on disk until they are used."""

from os import PathLike
from typing import Any

import numpy as np
import xarray
from xarray.backends.common import BackendArray
from xarray.core import indexing

from kgs.arrays import Array, Index
from kgs.run import find_run
from kgs.snapshot import STORED_FIELDS, Snapshot


class FieldOverTime(BackendArray):
    """One field of every snapshot. The first index picks files, and HDF5 applies the others."""

    def __init__(self, snapshots: tuple[Snapshot, ...], field: str) -> None:
        self.snapshots = snapshots
        self.field = field
        self.shape = (len(snapshots), *snapshots[0].grid.shape)
        self.dtype: np.dtype[Any] = np.dtype(complex if field == "psi" else float)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, index: Index) -> Array:
        when, where = index[0], index[1:]
        if not isinstance(when, slice):
            return np.asarray(self.snapshots[when].read(self.field, where))
        values = np.empty(np.broadcast_to(0, self.shape)[index].shape, self.dtype)
        for row, snapshot in enumerate(self.snapshots[when]):
            values[row] = snapshot.read(self.field, where)
        return values


def lazy_dataset(path: str | PathLike[str]) -> xarray.Dataset:
    snapshots = find_run(path).snapshots
    last, grid = snapshots[-1], snapshots[-1].grid
    dims = ("t", *reversed(grid.axes))
    lazy: Any = indexing.LazilyIndexedArray  # xarray gives it no types
    fields = {name: (dims, lazy(FieldOverTime(snapshots, name)))
              for name in (*STORED_FIELDS, "psi")}
    coords: dict[str, object] = {
        "t": [snapshot.t for snapshot in snapshots],
        "step": ("t", [snapshot.step for snapshot in snapshots]),
        **{name: grid.coordinates(axis) for axis, name in enumerate(grid.axes)}}
    attrs = {"c": last.c, "dispersion": last.dispersion, "length": grid.length,
             "origin": grid.origin, "scheme": last.scheme, "options": last.options}
    return xarray.Dataset(fields, coords, attrs)
