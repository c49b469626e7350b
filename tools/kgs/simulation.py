"""Runs the kgs program from Python."""

import numbers
import os
import re
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from kgs.errors import InputError, warn
from kgs.keywords import as_words
from kgs.program import STOPPED, failure_of, find_program, launcher_for
from kgs.progress import Progress
from kgs.start_file import start_file

_SET_BY_LAUNCHERS = ("OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK")
_PROGRESS_LINE = re.compile(r" *(\d+)%  (step .*)")


def run_program(output: str | PathLike[str], ranks: int, launcher: str | None, initial: object,
                progress: bool | None, options: dict[str, object]) -> None:
    """To the end of the run, or to its stop. The program's warnings become Python's."""
    _check_launch(output, ranks, launcher)
    if any(options.get(name) for name in ("dry_run", "help", "version")):
        raise InputError("dry_run, help and version make no run; give them to the kgs program")
    program = [*launcher_for(launcher, ranks), find_program()]
    words = as_words({**options, "output": output})
    with Progress(progress) as line, start_file(initial, Path(output), options) as start:
        code, complaints = _run([*program, *start, *words], line)
        if code not in (0, STOPPED):
            raise failure_of(program, code, complaints)
    for message in re.findall(r"kgs: warning: (.*)", complaints):
        warn(message)
    if code == STOPPED:
        warn("the run stopped before its end; go on with resume=True")


def _check_launch(output: object, ranks: object, launcher: object) -> None:
    if not isinstance(output, (str, PathLike)):
        raise InputError(f"the run's folder must be a path, not {type(output).__name__}")
    if not isinstance(ranks, numbers.Integral) or isinstance(ranks, bool) or ranks < 1:
        raise InputError(f"ranks must be a whole number from 1, not {ranks!r}")
    if not isinstance(launcher, str | None):
        raise InputError(f"launcher must be a command as text, such as 'srun', not {launcher!r}")
    if any(name in os.environ for name in _SET_BY_LAUNCHERS):
        raise InputError("simulate starts its own ranks, so start this script without mpirun or "
                         "srun; within an MPI job, use Solver(comm=...)")


def _run(command: list[str], line: Progress) -> tuple[int, str]:
    """The exit code and stderr.

    The launcher has a session of its own, out of reach of the terminal's Ctrl-C, on which Open
    MPI 5 would kill the ranks before they have written a checkpoint.
    """
    with (tempfile.TemporaryFile() as complaints,
          subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                           stderr=complaints, encoding="utf-8", errors="replace",
                           start_new_session=True) as process, _stopping_with_us(process.pid)):
        try:
            _follow(process, line)
        except BaseException:
            _stop(process, line)
            raise
        complaints.seek(0)
        return process.returncode, complaints.read().decode(errors="replace")


def _follow(process: "subprocess.Popen[str]", line: Progress) -> None:
    for printed in process.stdout or ():
        if found := _PROGRESS_LINE.match(printed):
            line.show(int(found[1]) / 100, found[2])
    process.wait()


def _stop(process: "subprocess.Popen[str]", line: Progress) -> None:
    """Every launcher passes USR1 on, and kgs then writes a checkpoint. A second Ctrl-C ends it."""
    try:
        process.send_signal(signal.SIGUSR1)
        line.say("Writing a checkpoint; interrupt again to end the run at once")
        process.communicate()
    except BaseException:
        process.terminate()  # a launcher passes this on, where a kill would orphan its ranks
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=10)
        process.kill()
        raise


@contextmanager
def _stopping_with_us(launcher: int) -> Iterator[None]:
    """However this process dies, the pipe closes, and the run stops with a checkpoint."""
    with subprocess.Popen(["/bin/sh", "-c", 'read -r _ || kill -USR1 "$0"', str(launcher)],
                          stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL, start_new_session=True) as guard:
        try:
            yield
        finally:
            guard.communicate(b"\n")
