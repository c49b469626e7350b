"""A scratch folder in which studies run kgs, and the progress they show."""

import re
import resource
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from kgs.arrays import Array
from kgs.errors import InputError, RunError
from kgs.program import STOPPED, find_program, launch
from kgs.run import find_run, read_diagnostics
from kgs.snapshot import Snapshot

Item = TypeVar("Item")

# A study reads only snapshots and diagnostics, whatever else the user's options ask for.
_UNWATCHED = "-views none -probes none -integrals none -series_every 0 -spectra_every 0".split()


class Lab:
    """Gives every launch a new folder. Its -output comes last, so it wins over any other."""

    def __init__(self, command: Sequence[str], root: Path, session: str) -> None:
        self._command, self._root, self._folders = command, root, 0
        # Open MPI jobs share a session folder, which one may remove just as another starts.
        self._environment = {"OMPI_MCA_orte_tmpdir_base": session}

    def new_folder(self) -> Path:
        self._folders += 1
        return self._root / str(self._folders)

    def launch(self, folder: Path, *options: object) -> str:
        return launch(self._words(folder, *options), self._environment)

    def _words(self, folder: Path, *options: object) -> list[str]:
        return [*self._command, *map(str, options), *_UNWATCHED, "-output", str(folder)]

    def solve(self, *options: object) -> Snapshot:
        """The final state of a run."""
        folder = self.new_folder()
        self.launch(folder, *options)
        first, *others = _snapshots_in(folder)
        for unused in [*folder.glob("checkpoint*.h5"), *(state.path for state in others[:-1])]:
            unused.unlink()
        return others[-1] if others else first

    def first_state(self, *options: object) -> Snapshot:
        """The state from which a run starts. It takes at most one step, which may blow up."""
        folder = self.new_folder()
        try:
            launch(self._words(folder, *options, "-resume=false", "-stop_after=1"),
                   self._environment, (0, STOPPED))
        except RunError as failure:
            if "not finite" not in str(failure):
                raise
        return _snapshots_in(folder)[0]

    def option_names(self) -> set[str]:
        printed = launch([self._command[-1], "-help"], self._environment)
        return set(re.findall(r"^ *(-\w+)", printed, re.MULTILINE))

    def follow(self, *options: object) -> dict[str, Array]:
        """The diagnostics of a run. A blow-up is a result too, and its rows end early."""
        folder = self.new_folder()
        try:
            self.launch(folder, *options)
        except RunError as failure:
            if "not finite" not in str(failure):
                raise
        table = read_diagnostics(folder)
        shutil.rmtree(folder)
        return table

    def cpu_time(self, *options: object) -> float:
        """The seconds of processor time that a run takes, which other programs hardly change."""
        folder, before = self.new_folder(), _children_cpu_time()
        self.launch(folder, *options)
        shutil.rmtree(folder)
        return _children_cpu_time() - before


def _snapshots_in(folder: Path) -> tuple[Snapshot, ...]:
    if not folder.exists():
        raise InputError("kgs made no run of these options; drop -dry_run, -help or -version")
    return find_run(folder).snapshots


def _children_cpu_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@contextmanager
def open_lab(launcher: Sequence[str] = (), scratch: Path | None = None) -> Iterator[Lab]:
    command = [*launcher, find_program()]
    if scratch and not scratch.is_dir():
        raise InputError(f"--scratch {scratch} is not a folder; make it first")
    with (tempfile.TemporaryDirectory(prefix="kgs-study-", dir=scratch) as root,
          tempfile.TemporaryDirectory(prefix="kgs-mpi-") as session):
        yield Lab(command, Path(root).absolute(), session)


def progress(label: str, items: Sequence[Item]) -> Iterator[Item]:
    """Yields the items, and counts them on stderr: in place on a terminal, by tenths in a log."""
    started, total = time.monotonic(), len(items)
    for done, item in enumerate(items, 1):
        yield item
        line = f"{label}: {done} of {total}, {time.monotonic() - started:.0f} s"
        if sys.stderr.isatty():
            print(line, end="\n" if done == total else "\r", file=sys.stderr, flush=True)
        elif 10 * done // total > 10 * (done - 1) // total:
            print(line, file=sys.stderr, flush=True)
