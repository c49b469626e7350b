"""The frames of a view, in RUN/views/NAME."""

import re
from os import PathLike
from pathlib import Path

from kgs.errors import InputError
from kgs.run import Run, find_run, names_in, open_files
from kgs.snapshot import open_snapshot

_FRAME_NAME = re.compile(r"frame_\d{6,}\.h5")


def view_names(folder: Path) -> list[str]:
    """The views of a run that have a frame."""
    return sorted(path.name for path in folder.glob("views/*") if names_in(path, _FRAME_NAME))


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
    if not (names := names_in(path, _FRAME_NAME)):
        return find_run(path)
    frames = open_files(path, names, path / "frames.xdmf")
    if len({(frame.grid, frame.fields, frame.held) for frame in frames}) > 1:
        raise InputError(f"the frames in {path} are of different views; keep one in a folder")
    return Run(path, tuple(frames))
