"""Runs the kgs program from Python."""

import numbers
import os
import re
import warnings
from os import PathLike

from kgs.errors import InputError
from kgs.keywords import as_words
from kgs.program import STOPPED, execute, find_program, launcher_for

_SET_BY_LAUNCHERS = ("OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK")


def run_program(output: str | PathLike[str], ranks: int, launcher: str | None,
                options: dict[str, object]) -> None:
    """To the end of the run, or to its stop. The program's warnings become Python's."""
    _check_launch(output, ranks, launcher)
    if any(options.get(name) for name in ("dry_run", "help", "version")):
        raise InputError("dry_run, help and version make no run; give them to the kgs program")
    words = as_words({**options, "output": output})
    done = execute([*launcher_for(launcher, ranks), find_program(), *words], {}, (0, STOPPED))
    for message in re.findall(r"kgs: warning: (.*)", done.stderr):
        warnings.warn(message, stacklevel=3)
    if done.returncode == STOPPED:
        warnings.warn("the run stopped before its end; go on with resume=True", stacklevel=3)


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
