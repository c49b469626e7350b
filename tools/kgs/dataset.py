"""A run's files as xarray datasets. Fields stay on disk until they are used."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from xarray.backends.common import BackendArray
from xarray.core import indexing

from kgs.arrays import Array, Index
from kgs.errors import InputError
from kgs.snapshot import Snapshot
from kgs.tables import read_legend, read_spectra, read_table
from kgs.views import find_frames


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


class StepOverTime(BackendArray):
    """The index of a long run does not list its steps, so they too are read on demand."""

    def __init__(self, snapshots: tuple[Snapshot, ...]) -> None:
        self.snapshots = snapshots
        self.shape = (len(snapshots),)
        self.dtype: np.dtype[Any] = np.dtype(int)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, index: Index) -> Array:
        if not isinstance(when := index[0], slice):
            return np.asarray(self.snapshots[when].step)
        return np.array([snapshot.step for snapshot in self.snapshots[when]], int)


def open_dataset(location: str | PathLike[str], view: str | None) -> xarray.Dataset:
    path = Path(location)
    if path.suffix == ".csv" and view is None and not path.is_dir():
        return _table_dataset(path)
    return _lazy_dataset(find_frames(path, view).snapshots)


def _lazy_dataset(snapshots: tuple[Snapshot, ...]) -> xarray.Dataset:
    last, grid = snapshots[-1], snapshots[-1].grid
    dims = ("t", *reversed(grid.axes))
    lazy: Any = indexing.LazilyIndexedArray  # xarray gives it no types
    fields = {name: (dims, lazy(FieldOverTime(snapshots, name)))
              for name in (*last.fields, "psi") if last.offers(name)}
    are_known = all(snapshot.known_label for snapshot in snapshots)
    steps = [state.step for state in snapshots] if are_known else lazy(StepOverTime(snapshots))
    coords: dict[str, object] = {
        "t": [snapshot.t for snapshot in snapshots],
        "step": ("t", steps),
        **{name: last.coordinates(axis) for axis, name in enumerate(grid.axes)}, **dict(last.held)}
    return xarray.Dataset(fields, coords, {
        **last.model.attributes(), "length": grid.length, "origin": grid.origin,
        "scheme": last.scheme, "options": last.options})


def _table_dataset(path: Path) -> xarray.Dataset:
    if not (table := read_table(path)):
        raise InputError(f"{path} is missing or has no rows yet")
    if path.name.startswith("spectra") and (spectra := read_spectra(path)):
        return xarray.Dataset({name: (("t", "k"), norms) for name, norms in spectra.norms.items()},
                              {"t": spectra.t, "step": ("t", spectra.step.astype(int)),
                               "k": spectra.k})
    coords = {"t": table.pop("t"), "step": ("t", table.pop("step").astype(int))}
    legend = read_legend(path)
    return xarray.Dataset({name: ("t", values, _describe(name, legend))
                           for name, values in table.items()}, coords)


def _describe(column: str, legend: dict[str, str]) -> dict[str, str]:
    if integrand := legend.get(f"integral {column}"):
        return {"integrand": integrand}
    position = legend.get(f"probe {column.rpartition('_')[2]}")
    return {"position": position} if position else {}
