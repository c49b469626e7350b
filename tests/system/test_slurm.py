"""The job scripts under a real slurmctld and slurmd."""

import contextlib
import re
import signal
from pathlib import Path

import pytest

import slurm
from harness import ROOT, assert_same_results, kgs, load, needs_root, wait_for

pytestmark = [needs_root, pytest.mark.skipif(bool(slurm.MISSING), reason=f"needs {slurm.MISSING}")]

SCRIPT, SWEEP = ROOT / "jobs" / "kgs.sbatch", ROOT / "jobs" / "sweep.sbatch"
LAUNCHERS = ("srun", "mpirun")
CASE = "-grid 64,64 -c 10 -dt 1e-3 -t_end 2.5 -snapshot_every 1 -diagnostics_every 0.01\n"
ENDLESS = "-grid 16,16 -dt 1e-3 -t_end 1e6 -diagnostics_every 1 -fft_plan estimate\n"
RUN = "it's a \"run\" #1 & $more"


def start(cluster, folder, case, launcher, *sbatch_options, patience="2"):
    """mpirun lingers for twice its `patience`, in seconds, whenever it ends the ranks."""
    (folder / "my case.opts").write_text(case)
    return cluster.submit(folder, "--ntasks=2", "--time=60", *sbatch_options, SCRIPT,
                          "my case.opts", "-output", RUN, KGS_LAUNCHER=launcher,
                          OMPI_MCA_odls_base_sigkill_timeout=patience)


def wait_for_steps(job):
    rows = job.folder / RUN / "diagnostics.csv"
    wait_for(lambda: "Not requeuing" in job.log
             or rows.exists() and rows.read_text().count("\n") > 2)
    assert "Not requeuing" not in job.log, job.log


def checkpoint_step(job):
    with open(job.folder / RUN / "checkpoint.h5", "rb") as file:
        return int(re.search(rb"step (\d+)", file.read(512))[1])


@pytest.fixture(scope="module")
def cluster():
    with slurm.running_cluster() as running:
        yield running


@pytest.fixture(scope="module", autouse=True)
def near_their_limit(cluster, tmp_path_factory):
    """A job for each launcher, paused in mid-run with its warning due. slurmctld looks at time
    limits only every 30 s, so these wait while the other tests run."""
    with contextlib.ExitStack() as stack:
        jobs = {}
        for launcher in LAUNCHERS:
            job = start(cluster, tmp_path_factory.mktemp(launcher), CASE, launcher, patience="1")
            wait_for_steps(job)
            pause = stack.enter_context(contextlib.ExitStack())
            pause.enter_context(slurm.paused(job.ranks()))
            job.update("TimeLimit=1")
            jobs[job] = pause
        yield jobs


def test_each_task_of_a_sweep_is_a_chain_of_its_own(cluster):
    Path("case.opts").write_text("-grid 32 -c 7 -dt 0.1 -t_end 1 -fft_plan estimate\n")
    Path("jobs").symlink_to(ROOT / "jobs")
    array = cluster.submit(Path.cwd(), "--array=0-1", SWEEP, "case.opts", RUN, "1/2,100",
                           "-stop_after", "4")
    first, last = array.task(0), array.task(1)
    assert [first.settle(), last.settle()] == ["PENDING"] * 2, first.log + last.log

    # The last task bears the number of the array: requeuing that would revive the first.
    for task in (first, last):
        for state in ("PENDING", "COMPLETED"):
            cluster.release(task)
            assert task.settle() == state, task.log
    assert (first["JobState"], first["Restarts"], last["Restarts"]) == ("COMPLETED", "2", "2")
    ends = [load(Path(RUN, name)) for name in ("c_1_over_2", "c_100")]
    assert [(end["c"], end["t"]) for end in ends] == [(0.5, 1), (100, 1)]


@pytest.mark.parametrize("launcher, partition", [
    ("srun", "requeue"), ("srun", "grace"), ("mpirun", "cancel")])
def test_a_preempted_job_checkpoints_and_is_requeued_once(cluster, launcher, partition):
    job = start(cluster, Path.cwd(), ENDLESS, launcher, f"--partition={partition}")
    wait_for_steps(job)
    urgent = cluster.preempt()
    assert job.settle() == "PENDING", job.log
    assert job["Restarts"] == "1" and "Not requeuing" not in job.log, job.log
    assert checkpoint_step(job) >= 1000
    cluster.run("scancel", job.name, urgent.name)
    urgent.settle()


@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_a_cancelled_job_checkpoints_and_stays_cancelled(cluster, launcher):
    job = start(cluster, Path.cwd(), ENDLESS, launcher)
    wait_for_steps(job)
    cluster.run("scancel", job.name)
    assert job.settle() == "CANCELLED", job.log
    assert "Not requeuing: the job was cancelled" in job.log
    assert checkpoint_step(job) >= 1000


def test_two_requeues_give_the_result_of_one_run(cluster, near_their_limit):
    """Under each launcher: one by SLURM's warning of the time limit, and one by -stop_after."""
    kgs(CASE, "-output", "whole", ranks=2, env=cluster.environment)  # with the same FFT plans

    for job, pause in near_their_limit.items():
        ranks = job.ranks()
        assert len(ranks) == 2, job.log
        slurm.poll(lambda: all(slurm.has_pending(rank, signal.SIGUSR1) for rank in ranks))
        job.update("TimeLimit=60")
        pause.close()
    jobs = list(near_their_limit)
    for more in ("-stop_after 7", ""):
        for job in jobs:
            assert job.settle() == "PENDING", job.log
            (job.folder / "my case.opts").write_text(CASE + more)
        cluster.release(*jobs)

    for job in jobs:
        assert job.settle() == "COMPLETED", job.log
        assert re.findall("Launch .|Stopped by (?:a signal|-stop_after)|Finished", job.log) == [
            "Launch 1", "Stopped by a signal", "Launch 2", "Stopped by -stop_after", "Launch 3",
            "Finished"]
        assert len(re.findall(r" -wall_limit 3\d\d\ds ", job.log)) == 3
        assert_same_results(job.folder / RUN, "whole")
