"""The frames of a view, in RUN/views/NAME."""

import os
import re
from dataclasses import replace
from os import PathLike
from pathlib import Path

from kgs.errors import InputError
from kgs.run import Run, find_run, open_whole
from kgs.snapshot import Snapshot, open_snapshot

_FRAME_NAME = re.compile(r"frame_\d{6,}\.h5")
_INDEX_ENTRY = re.compile(r'<Time Value="([-+.e\d]+)"/>\s*<Information Name="step" Value="(\d+)"/>'
                          r'\s*<Information Name="file" Value="([^"]+)"/>')


def view_names(folder: Path) -> list[str]:
    """The views of a run that have a frame."""
    return sorted(path.name for path in folder.glob("views/*") if _frames_in(path))


def find_frames(location: str | PathLike[str], view: str | None = None) -> Run:
    """The named view of a run. Without a name: a view's folder, a frame, a run or a snapshot."""
    path = Path(location)
    if view is not None:
        if view not in (names := view_names(path)):
            raise InputError(f"{path} has no view {view}; " + (
                f"its views are {', '.join(names)}" if names else "kgs's -views makes them"))
        path = path / "views" / view
    if path.is_file():
        return Run(path, (open_snapshot(path.absolute()),))
    files = _frames_in(path)
    return Run(path, _open_frames(path.absolute(), files)) if files else find_run(path)


def _frames_in(folder: Path) -> list[str]:
    names = filter(_FRAME_NAME.fullmatch, os.listdir(folder) if folder.is_dir() else [])
    return sorted(names, key=lambda name: (len(name), name))


def _open_frames(folder: Path, names: list[str]) -> tuple[Snapshot, ...]:
    """Opens only the frames that the index lacks, or whose size is unlike that of any opened."""
    listed, frames = _read_index(folder), []
    whole: dict[int, Snapshot] = {}
    for name in names:
        path = folder / name
        size = path.stat().st_size
        if name in listed and size in whole:
            frames.append(replace(whole[size], path=path, t=listed[name][0], step=listed[name][1]))
            continue
        for frame in open_whole([path], needed=not frames and name == names[-1]):
            frames.append(frame)
            whole[size] = frame
    if len({(frame.grid, frame.fields, frame.held) for frame in whole.values()}) > 1:
        raise InputError(f"the frames in {folder} are of different views; keep one in a folder")
    return tuple(frames)


def _read_index(folder: Path) -> dict[str, tuple[float, int]]:
    path = folder / "frames.xdmf"
    text = path.read_text(errors="replace") if path.is_file() else ""
    return {name: (float(t), int(step)) for t, step, name in _INDEX_ENTRY.findall(text)}
