"""Signals, the STOP file, the wall limit, the lock, and sudden death."""

import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest

from harness import (assert_same_results, command, contents, distance, error_of, kgs, load,
                     snapshots, wait_for)
from launches import ENDLESS, checkpoint_step, kill, rank_ids, running


def assert_goes_on_as_if_unbroken():
    t_end = (checkpoint_step() + 3) / 64
    kgs(f"-resume -t_end {t_end}")
    kgs(f"{ENDLESS} -t_end {t_end} -output whole")
    assert distance("kgs-run", "whole") < 1e-12


@pytest.mark.parametrize("name, ranks, target", [
    ("SIGUSR1", 1, "rank"), ("SIGTERM", 1, "rank"), ("SIGINT", 1, "rank"),
    ("SIGHUP", 1, "rank"), ("SIGUSR1", 3, "mpirun"), ("SIGTERM", 3, "rank")])
def test_a_signal_stops_with_a_checkpoint(name, ranks, target):
    with running(ENDLESS, ranks, within=["env", "--default-signal=HUP"]) as launch:
        wait_for(Path("kgs-run/snapshot_000000.h5").exists)
        os.kill(launch.pid if target == "mpirun" else rank_ids(launch)[-1], getattr(signal, name))
        assert launch.wait(60) == 75
    assert_goes_on_as_if_unbroken()


def test_under_nohup_a_hangup_changes_nothing():
    with running(f"{ENDLESS} -snapshot_every 1", within=["nohup"]) as launch:
        launch.send_signal(signal.SIGHUP)
        written = len(snapshots("kgs-run"))
        wait_for(lambda: len(snapshots("kgs-run")) > written + 2 or launch.poll())
        assert launch.poll() is None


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
    left = {name for name in os.listdir("kgs-run") if not name.startswith("kept")}
    assert left == set(os.listdir("whole"))


def wait_for_files_begun(count):
    """Counts files, not seconds, so that a run gets as far on a busy machine as on an idle one."""
    left_over, begun = set(Path("kgs-run").glob("*.part")), set()
    wait_for(lambda: begun.update(set(Path("kgs-run").glob("*.part")) - left_over)
             or len(begun) >= count)


@pytest.mark.slow
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_hundred_kills_of_any_rank_change_no_bit(ranks):
    run = ("-grid 40,36 -c 5 -dt 1/256 -snapshot_every 1/64 -diagnostics_every 1/256 "
           "-checkpoint_every 0s -fft_plan estimate -t_end 1e4")
    rng, mid_write = random.Random(ranks), 0
    for _ in range(100):
        with running(f"{run} -resume", ranks) as launch:
            wait_for_files_begun(rng.randrange(8))
            time.sleep(rng.uniform(0, 0.005))
            os.kill(rng.choice(rank_ids(launch)), signal.SIGKILL)
            assert launch.wait(60) != 0 and "kgs: error" not in launch.stdout.read()
        mid_write += any(Path("kgs-run").glob("*.h5.part"))
    assert mid_write > 10 and checkpoint_step() > 30
    steps = checkpoint_step() + 10
    assert "damaged" not in kgs(f"{run} -resume -stop_after 10", ranks=ranks, code=75).stderr
    kgs(f"{run} -stop_after {steps} -output whole", ranks=ranks, code=75)
    assert_same_results("whole", "kgs-run")
