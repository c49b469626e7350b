"""A run's folder, finished or in progress: its snapshots and its diagnostics."""

import math
import os
import re
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from kgs.arrays import Array
from kgs.errors import InputError, warn
from kgs.snapshot import DamagedFile, Identity, Snapshot, open_snapshot
from kgs.tables import read_table

_SNAPSHOT_NAME = re.compile(r"snapshot_\d{6,}\.h5")
_INDEX_ENTRY = re.compile(r'<Time Value="([-+.e\d]+)"/>\s*'
                          r'(?:<Information Name="step" Value="(\d+)")?.*?[">](\w+\.h5)', re.DOTALL)
_MOST_OPENED = 100  # so many snapshots take no time to open, and each is then checked at once


@dataclass(frozen=True)
class Run:
    """The snapshots, or a view's frames, that were complete when it was opened.

    There is at least one, and they are in order of time.
    """

    path: Path
    snapshots: tuple[Snapshot, ...]

    @property
    def folder(self) -> Path:
        """The run's, unless this is a view that was taken out of it."""
        folder = self._own_folder
        above = (folder if folder.parent.name == "views" else folder.resolve()).parent
        return above.parent if self.view and above.name == "views" else folder

    @property
    def view(self) -> str:
        """The name of the view, which is that of its folder, or "" for snapshots."""
        return self._own_folder.resolve().name if self.snapshots[0].view else ""

    @property
    def _own_folder(self) -> Path:
        return self.path if self.path.is_dir() else self.path.parent

    def at(self, t: float) -> Snapshot | None:
        return next((snapshot for snapshot in self.snapshots if snapshot.is_at(t)), None)

    def nearest(self, t: float) -> Snapshot:
        return min(self.snapshots, key=lambda snapshot: abs(snapshot.t - t))

    def stated_at(self, t: float) -> Snapshot:
        """The snapshot at a time that a user states, perhaps to the six digits that kgs prints."""
        nearest = self.nearest(t)
        if not math.isclose(nearest.t, t, rel_tol=1e-5, abs_tol=1e-15):
            raise InputError(f"{self.path} has no snapshot at t = {t:.13g}; the nearest is at "
                             f"{nearest.t:.13g}")
        return nearest


def find_run(location: str | PathLike[str]) -> Run:
    """The run in a folder. A single snapshot counts as a run of one."""
    path = Path(location)
    if not path.exists():
        raise InputError(f"{path} does not exist; give a run's folder or a snapshot")
    if not path.is_dir():
        if (snapshot := open_snapshot(path.absolute())).view:
            raise InputError(f"{path} is a frame of a view, not a whole state; give a snapshot")
        return Run(path, (snapshot,))
    if not (names := names_in(path, _SNAPSHOT_NAME)):
        raise InputError(f"{path} holds no snapshot; give the folder that was kgs's -output")
    index = path / "snapshots.xdmf" if len(names) > _MOST_OPENED else None
    snapshots = sorted(open_files(path, names, index), key=lambda snapshot: snapshot.t)
    first = snapshots[0]
    for snapshot in snapshots:
        if (snapshot.grid, snapshot.model) != (first.grid, first.model):
            raise InputError(f"{snapshot.path.name} and {first.path.name} in {path} differ in "
                             "grid or c, or in another term; keep one run in a folder")
    return Run(path, tuple(snapshots))


def names_in(folder: Path, pattern: re.Pattern[str]) -> list[str]:
    """In the order of their numbers."""
    names = filter(pattern.fullmatch, os.listdir(folder) if folder.is_dir() else [])
    return sorted(names, key=lambda name: (len(name), name))


def open_files(folder: Path, names: list[str], index: Path | None) -> list[Snapshot]:
    """Opens only those that the index lacks, or whose size is unlike that of any opened.

    Damaged files are skipped with a warning, unless there are no others.
    """
    listed, folder = _read_index(index), folder.absolute()
    snapshots, faults = [], []
    opened: dict[int, Snapshot] = {}
    for name in names:
        path = folder / name
        if name in listed and (identity := Identity.of(path)).size in opened:
            (t, step), like = listed[name], opened[identity.size]
            label = like.label._replace(step=int(step)) if step and like.view else None
            snapshots.append(replace(like, path=path, identity=identity, t=t, known_label=label))
            continue
        try:
            snapshots.append(open_snapshot(path))
            opened[snapshots[-1].identity.size] = snapshots[-1]
        except DamagedFile as fault:
            faults.append(fault)
    if not snapshots:
        raise faults[0]
    for reason in faults:
        warn(f"{reason}; going on without it")
    return snapshots


def _read_index(path: Path | None) -> dict[str, tuple[float, str]]:
    """The time of each file in an XDMF index, and its step or ""."""
    text = path.read_text(errors="replace") if path and path.is_file() else ""
    return {name: (float(t), step) for t, step, name in _INDEX_ENTRY.findall(text)}


def read_diagnostics(folder: Path) -> dict[str, Array]:
    """The columns of diagnostics.csv, or nothing while it has no complete row."""
    needed = ("t", "mass", "energy", "max_psi", "max_z", "tail")
    return read_table(folder / "diagnostics.csv", needed)


def drift(values: Array) -> Array:
    """The distance from the first value, relative to it unless it is zero."""
    return np.asarray(abs(values - values[0]) / (abs(values[0]) or 1))
