"""A run's folder, finished or in progress: its snapshots and its diagnostics."""

import re
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from kgs.arrays import Array
from kgs.errors import InputError
from kgs.snapshot import DamagedFile, Snapshot, open_snapshot
from kgs.tables import read_table

_SNAPSHOT_NAME = re.compile(r"snapshot_\d{6,}\.h5")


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


def find_run(location: str | PathLike[str]) -> Run:
    """The run in a folder. A single snapshot counts as a run of one."""
    path = Path(location)
    if not path.exists():
        raise InputError(f"{path} does not exist; give a run's folder or a snapshot")
    if not path.is_dir():
        if (snapshot := open_snapshot(path.absolute())).view:
            raise InputError(f"{path} is a frame of a view, not a whole state; give a snapshot")
        return Run(path, (snapshot,))
    files = sorted(file for file in path.iterdir() if _SNAPSHOT_NAME.fullmatch(file.name))
    if not files:
        raise InputError(f"{path} holds no snapshot; give the folder that was kgs's -output")
    snapshots = sorted(open_whole(files), key=lambda snapshot: snapshot.t)
    for snapshot in snapshots:
        if (snapshot.grid, snapshot.c) != (snapshots[0].grid, snapshots[0].c):
            raise InputError(f"{snapshot.path.name} and {snapshots[0].path.name} in {path} differ "
                             "in grid or c; keep one run in a folder")
    return Run(path, tuple(snapshots))


def open_whole(files: list[Path], needed: bool = True) -> list[Snapshot]:
    """Skips damaged files with a warning, unless one is `needed` and there are no others."""
    snapshots, faults = [], []
    for file in files:
        try:
            snapshots.append(open_snapshot(file.absolute()))
        except DamagedFile as fault:
            faults.append(fault)
    if needed and not snapshots:
        raise faults[0]
    for reason in faults:
        warnings.warn(f"{reason}; going on without it")
    return snapshots


def read_diagnostics(folder: Path) -> dict[str, Array]:
    """The columns of diagnostics.csv, or nothing while it has no complete row."""
    needed = ("t", "mass", "energy", "max_psi", "max_z", "tail")
    return read_table(folder / "diagnostics.csv", needed)


def drift(values: Array) -> Array:
    """The distance from the first value, relative to it unless it is zero."""
    return np.asarray(abs(values - values[0]) / (abs(values[0]) or 1))
