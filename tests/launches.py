"""Launches that a test watches, disturbs or kills while they run."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

from harness import command

ENDLESS = "-grid 24,24 -c 10 -t_end 1e6 -dt 1/64 -fft_plan estimate"


def rank_ids(launch):
    """The kgs processes of a launch: itself, or the children of its mpirun."""
    if "mpirun" not in launch.args:
        return [launch.pid]
    return [int(pid) for task in Path(f"/proc/{launch.pid}/task").iterdir()
            for pid in (task / "children").read_text().split()]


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
