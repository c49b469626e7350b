"""Finds the kgs program and runs it."""

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from kgs.errors import InputError, RunError

STOPPED = 75  # the exit code of a run that stopped with a checkpoint

_SECONDS = {"µs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0}


def find_program() -> str:
    """$KGS_PROGRAM, else the one installed with this package, the checkout's, or that on PATH."""
    if named := os.environ.get("KGS_PROGRAM"):
        if found := shutil.which(named):
            return found
        raise InputError(f"KGS_PROGRAM is {named}, which is not a program; mend it or unset it")
    packages = Path(__file__).resolve().parent.parent
    installed = packages.match("lib*/python3*/*-packages")
    nearby = packages.parents[2] / "bin" if installed else packages.parent / "build"
    if found := shutil.which(str(nearby / "kgs")) or shutil.which("kgs"):
        return found
    raise InputError(f"the kgs program is neither in {nearby} nor on PATH; build it, or set "
                     "KGS_PROGRAM")


def launcher_for(command: str | None, ranks: int) -> list[str]:
    """The words that go before the program's name."""
    if not command and ranks == 1:
        return []
    try:
        words = shlex.split(command or "mpirun")
    except ValueError as error:
        raise InputError(f"the launcher {command}: {str(error).lower()}") from None
    if not words or not shutil.which(words[0]):
        raise InputError(f"cannot find {command or 'mpirun'}; name your launcher, such as srun")
    return [*words, "-n", str(ranks)]


def launch(command: Sequence[str], environment: Mapping[str, str],
           good_codes: Sequence[int] = (0,)) -> str:
    """Runs kgs to its end and returns what it printed. Its refusals and failures become ours.

    `environment` gives variables that the user's own environment overrides.
    """
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
                          env={**environment, **os.environ}) as process:
        try:
            printed, complaints = process.communicate()
        except BaseException:
            process.terminate()  # mpirun passes this on, where a kill would orphan its ranks
            process.communicate()
            raise
    if process.returncode not in good_codes:
        raise failure_of(command, process.returncode, complaints)
    return printed


def failure_of(command: Sequence[str], code: int, complaints: str) -> Exception:
    if message := re.search(r"kgs: error: (.*)", complaints):
        return (InputError if code == 2 else RunError)(message[1])
    reason = " ".join(complaints.replace("--", "  ").split())[:240] or "it gave no reason"
    return RunError(f"{command[0]} ended with status {code}: {reason}")


def seconds_per_step(printed: str) -> float:
    """The time in kgs's closing line, which leaves out launch, planning and output."""
    found = re.search(r"([\d.e+-]+) (µs|ms|s|min) per step", printed)
    if not found:
        raise RunError("kgs printed no time per step; use the kgs that came with these tools")
    return float(found[1]) * _SECONDS[found[2]]
