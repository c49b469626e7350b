"""Signals, the STOP file, the wall limit, the lock, and sudden death."""

import contextlib
import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import (PROGRAM, assert_same_results, command, contents, distance, error_of, kgs, load,
                     snapshots, wait_for)

ENDLESS = "-grid 24,24 -c 10 -t_end 1e6 -dt 1/64 -fft_plan estimate"


def rank_ids(launch):
    """The kgs processes of a launch: itself, or the children of its mpirun."""
    if launch.args[0] == str(PROGRAM):
        return [launch.pid]
    return [int(pid) for task in Path(f"/proc/{launch.pid}/task").iterdir()
            for pid in (task / "children").read_text().split()]


def kill(launch):
    with contextlib.suppress(OSError):
        for pid in rank_ids(launch):
            os.kill(pid, signal.SIGKILL)


@contextlib.contextmanager
def running(options, ranks=1, until="Planned"):
    launch = subprocess.Popen(command(options, ranks=ranks), stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    try:
        assert any(until in line for line in launch.stdout)
        yield launch
    finally:
        if launch.poll() is None:
            kill(launch)
        launch.communicate(timeout=60)


def checkpoint_step():
    with open("kgs-run/checkpoint.h5", "rb") as file:
        return int(file.read(64).split()[3])


def assert_goes_on_as_if_unbroken():
    t_end = (checkpoint_step() + 3) / 64
    kgs(f"-resume -t_end {t_end}")
    kgs(f"{ENDLESS} -t_end {t_end} -output whole")
    assert distance("kgs-run", "whole") < 1e-12


@pytest.mark.parametrize("name, ranks, target", [
    ("SIGUSR1", 1, "rank"), ("SIGTERM", 1, "rank"), ("SIGINT", 1, "rank"),
    ("SIGUSR1", 3, "mpirun"), ("SIGTERM", 3, "rank")])
def test_a_signal_stops_with_a_checkpoint(name, ranks, target):
    with running(ENDLESS, ranks) as launch:
        wait_for(Path("kgs-run/snapshot_000000.h5").exists)
        os.kill(launch.pid if target == "mpirun" else rank_ids(launch)[-1], getattr(signal, name))
        assert launch.wait(60) == 75
    assert_goes_on_as_if_unbroken()


def test_sigterm_to_mpirun_leaves_a_checkpoint():
    with running(f"{ENDLESS} -scheme limit", ranks=2) as launch:
        launch.terminate()
        launch.wait(60)
    kgs("-resume -stop_after 1", code=75)
    assert Path("kgs-run/checkpoint.prev.h5").exists()


def signal_while_starting(number, options):
    os.mkfifo("case")
    launch = subprocess.Popen(command("-options_file case"), stdout=subprocess.DEVNULL)
    with open("case", "w") as case:  # kgs is now waiting for its options
        launch.send_signal(number)
        case.write(options)
    return launch.wait(60)


def test_a_signal_during_start_up_does_not_lose_the_run():
    assert signal_while_starting(signal.SIGUSR1, ENDLESS) == 75 and checkpoint_step() == 0
    assert_goes_on_as_if_unbroken()


def test_a_run_is_not_overwritten_by_one_that_will_not_start():
    kgs("-grid 32")
    before = contents("kgs-run")
    assert signal_while_starting(signal.SIGINT, "-overwrite") == 1
    Path("kgs-run/STOP").touch()
    assert "remove it" in error_of("-overwrite")
    assert contents("kgs-run") == {**before, "STOP": b""}


def test_new_options_outlast_a_kill():
    kgs(f"{ENDLESS} -t_end 1")
    with running("-resume -t_end 1e6 -snapshot_every 2"):
        wait_for(Path("kgs-run/snapshot_000002.h5").exists)
    kgs("-resume -stop_after 1", code=75)


def test_the_stop_file_stops_a_run_until_it_is_removed():
    with running(ENDLESS, ranks=2) as launch:
        wait_for(Path("kgs-run/snapshot_000000.h5").exists)
        Path("kgs-run/STOP").touch()
        assert launch.wait(60) == 75
    before = contents("kgs-run")
    assert "Remove that file" in kgs("-resume", code=75).stdout
    assert contents("kgs-run") == before
    Path("kgs-run/STOP").unlink()
    assert_goes_on_as_if_unbroken()


def test_the_wall_limit_stops_a_run_and_checkpoints_come_by_the_clock():
    assert "Stopped by -wall_limit" in kgs(f"{ENDLESS} -wall_limit 1s", code=75).stdout
    assert not Path("kgs-run/checkpoint.prev.h5").exists()
    first = checkpoint_step()
    with running("-resume -checkpoint_every 0.05s"):
        wait_for(lambda: Path("kgs-run/checkpoint.prev.h5").exists())
    assert int(Path("kgs-run/checkpoint.prev.h5").read_bytes().split()[3]) >= first


def test_a_second_writer_is_refused_until_the_first_is_dead():
    with running(ENDLESS):
        wait_for(Path("kgs-run/snapshot_000000.h5").exists)
        for option in ("-overwrite", "-resume"):
            assert "in use" in error_of(option)
        assert load("kgs-run")["z"].shape == (24, 24)
    kgs("-resume -stop_after 1", code=75)


@pytest.mark.parametrize("ranks, kills", [(1, 20), (2, 6)])
def test_sigkill_at_random_moments_loses_nothing(ranks, kills):
    run = f"-grid 40,36 -c 5 -t_end {kills}/25 -dt 0.003 -snapshot_every 0.01 -checkpoint_every 0s"
    kgs(f"{run} -output whole", ranks=ranks)
    rng, mid_write = random.Random(ranks), 0
    for moment in range(kills):
        with running(f"{run} -resume", ranks) as launch:
            time.sleep(rng.uniform(0, 0.02))
            if moment % 2:
                wait_for(lambda: any(Path("kgs-run").glob("*.h5.part")))
            kill(launch)
            assert launch.wait(60) != 0
        mid_write += any(Path("kgs-run").glob("*.h5.part"))
        for path in snapshots("kgs-run"):
            assert load(path)["z"].any()
    kgs(f"{run} -resume", ranks=ranks)
    assert mid_write > 0
    assert_same_results("whole", "kgs-run")
    assert sorted(os.listdir("whole")) == sorted(os.listdir("kgs-run"))
