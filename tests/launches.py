"""Launches that a test watches, disturbs or kills while they run."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

from harness import PROGRAM, command

ENDLESS = "-grid 24,24 -c 10 -t_end 1e6 -dt 1/64 -fft_plan estimate"


def descendants(pid):
    found = [pid]
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):  # the thread has ended
            for child in children.read_text().split():
                found += descendants(int(child))
    return found


def rank_ids(launch):
    """The kgs processes of a launch, however many helpers its launcher puts in between."""
    return [pid for pid in descendants(launch.pid)
            if os.path.realpath(f"/proc/{pid}/exe") == str(PROGRAM.resolve())]


def kill(launch):
    with contextlib.suppress(OSError):
        for pid in rank_ids(launch):
            os.kill(pid, signal.SIGKILL)


@contextlib.contextmanager
def running(options, ranks=1, until="Planned", within=()):
    launch = subprocess.Popen([*within, *command(options, ranks=ranks)], text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT)
    try:
        assert any(until in line for line in launch.stdout)
        yield launch
    finally:
        if launch.poll() is None:
            kill(launch)
        launch.communicate(timeout=60)


def checkpoint_step(folder="kgs-run"):
    with open(Path(folder, "checkpoint.h5"), "rb") as file:
        return int(file.read(64).split()[3])
