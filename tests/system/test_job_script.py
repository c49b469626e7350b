"""What the job scripts decide, with the real kgs and stand-ins for SLURM's commands."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT, kgs, load

CASE = "-grid 32 -dt 0.1 -t_end 1 -fft_plan estimate -output run\n"
RECORD = {"JobState": "RUNNING", "Reason": "None", "Restarts": 0, "RunTime": "00:00:08",
          "TimeLimit": "01:00:00", "StartTime": "2030-01-01T12:00:00", "PreemptTime": "None"}

# Each stand-in notes its call in the file `calls`. srun's parent is the job script.
STAND_INS = {
    "scontrol": """
        case $1$2 in
          showjob) [[ ! -e busy ]] || { rm busy; exit 1; }; echo "JobId=7 $RECORD" ;;
          showconfig) echo "MpiDefault              = ${MPI_DEFAULT:-none}" ;;
          *) echo "scontrol $*" >>calls ;;
        esac""",
    "srun": """
        [[ $1 != --mpi=list ]] || { echo pmix; exit; }
        echo "srun $*" >>calls
        while [[ $1 == --* ]]; do shift; done
        eval "${LAUNCH:-exec \\"\\$@\\"}" """,
    "mpirun": """
        [[ $1 != --version ]] || { echo "${VERSION:-mpirun (Open MPI) 4.1.4}"; exit; }
        echo "patience=$OMPI_MCA_odls_base_sigkill_timeout mpirun $*" >>calls""",
}


def write_script(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"#!/bin/bash\n{text}\n")
    Path(path).chmod(0o755)


@pytest.fixture(autouse=True)
def allocation(scratch, monkeypatch):
    for name in list(os.environ):
        if name.startswith(("SLURM", "KGS_")):
            monkeypatch.delenv(name)
    for name, text in STAND_INS.items():
        write_script(f"bin/{name}", text)
    Path("case.opts").write_text(CASE)
    monkeypatch.setenv("PATH", f"{scratch}/bin:/usr/bin:/bin")
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setenv("SLURM_SUBMIT_DIR", str(scratch))
    monkeypatch.setenv("KGS_PROGRAM", str(PROGRAM))


def job(*arguments, code, script="kgs.sbatch", record=(), **variables):
    """Runs a copy of the script, as sbatch does. Returns its log, followed by its calls."""
    shutil.copy(ROOT / "jobs" / script, "slurm_script")
    Path("calls").write_text("")
    fields = " ".join(f"{name}={value}" for name, value in {**RECORD, **dict(record)}.items())
    done = subprocess.run(["./slurm_script", *arguments], text=True, timeout=120,
                          env={**os.environ, "RECORD": fields, **variables},
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == code, done.stdout
    return done.stdout + Path("calls").read_text()


def assert_requeues(*options, **how):
    log = job("case.opts", *options, code=0, **how)
    assert log.endswith("scontrol requeue 7\n"), log
    return log


def assert_gives_up(reason, *options, code, **how):
    log = job("case.opts", *options, code=code, **how)
    assert "scontrol requeue" not in log and reason in log.partition("Not requeuing: ")[2], log
    return log


def test_a_chain_goes_on_to_t_end_and_no_further():
    assert "at step 6" in assert_requeues("-stop_after", "6", "-overwrite")
    log = job("case.opts", "-stop_after", "6", "-overwrite", code=0)
    assert "Finished" in log and "scontrol requeue" not in log
    assert load("run")["t"] == 1


def test_a_chain_does_not_go_on_in_a_folder_that_took_its_name():
    assert_requeues("-stop_after", "1")
    assert_gives_up("was moved", "-stop_after", "1", code=75,
                    LAUNCH='"$@"; mv run old; "$@"; "$@"')


def test_bad_options_end_the_job_before_a_launch():
    assert "srun" not in assert_gives_up("-grid", "-grid", "many", code=2)
    assert "usage" in job(code=2)
    assert not Path("run").exists()


def test_a_failure_is_not_requeued_even_after_progress_and_a_warning():
    assert_gives_up("exit code 1", "-stop_after", "2", code=1,
                    LAUNCH='trap "" USR1; "$@"; kill -USR1 $PPID; exit 1')
    assert_gives_up("exit code 137", "-stop_after", "2", code=137, LAUNCH='"$@"; exit 137')


def test_stop_ends_the_chain():
    assert_gives_up("run/STOP", "-stop_after", "2", code=75,
                    LAUNCH='"$@"; touch run/STOP; exit 75')


def test_a_launch_without_a_step_ends_the_chain():
    assert_gives_up("no progress", "-wall_limit", "0.01s", code=75)
    assert Path("run/checkpoint.h5").exists()
    kgs(CASE, "-resume", "-stop_after", 3, code=75)
    assert_gives_up("no progress", "-wall_limit", "0.01s", code=75)

    written = Path("run/checkpoint.h5").read_bytes()
    assert_gives_up("no progress", "-wall_limit", "0.01s", "-t_end", "2", code=75)
    assert Path("run/checkpoint.h5").read_bytes() != written


def test_progress_counts_from_the_checkpoint_that_was_good():
    for _ in range(2):
        kgs(CASE, "-resume", "-stop_after", 4, code=75)
    os.truncate("run/checkpoint.h5", 1000)
    log = assert_requeues("-stop_after", "1")
    assert "going back to checkpoint.prev.h5" in log and "at step 5." in log


def test_progress_counts_when_the_last_two_checkpoints_are_of_one_step():
    assert "at step 2." in assert_requeues(
        "-stop_after", "2", LAUNCH='"$@"; cp run/checkpoint.h5 run/checkpoint.prev.h5; exit 75')


def test_a_chain_outlives_its_init_file():
    kgs(CASE, "-output", "first", "-t_end", 0.1)
    options = ("-init_file", "first/snapshot_000001.h5", "-stop_after", "2")
    assert_requeues(*options)
    shutil.rmtree("first")
    assert "at step 4." in assert_requeues(*options)


@pytest.mark.parametrize("name", ["USR1", "TERM"])
def test_a_signal_that_kills_the_launch_earns_one_more_try(name):
    dies = f"kill -{name} $PPID; exit 1"
    assert_requeues(LAUNCH=dies)
    assert_gives_up("no progress", code=1, LAUNCH=dies)
    assert_requeues("-stop_after", "1")
    assert_requeues(LAUNCH=dies)


def test_a_signal_that_is_lost_is_sent_again():
    Path("launcher.py").write_text(
        "import os, signal\n"
        "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])\n"
        "os.kill(os.getppid(), signal.SIGTERM)\n"
        "print('heard', sum(bool(signal.sigtimedwait([signal.SIGUSR1], 50)) for _ in range(2)))\n"
        "raise SystemExit(75)\n")
    assert "heard 2" in assert_requeues(LAUNCH=f"exec '{sys.executable}' launcher.py")


def test_a_term_is_requeued_only_if_slurm_sent_it_for_its_own_reasons():
    ended = {"LAUNCH": 'trap "" USR1; "$@"; kill -TERM $PPID; exit 1'}
    over = {"JobState": "COMPLETING"}
    assert_requeues("-stop_after", "1", record={**over, "Reason": "TimeLimit"}, **ended)
    assert_gives_up("cancelled", "-stop_after", "1", code=1, record=over, **ended)
    for _ in range(2):
        assert_requeues(record={**over, "PreemptTime": "2030-01-01T12:30:00"}, LAUNCH="exit 143")


def test_a_preemption_of_an_earlier_launch_excuses_no_failure():
    assert_gives_up("exit code 1", code=1, record={"PreemptTime": "2030-01-01T11:00:00"},
                    LAUNCH="exit 1")


def test_a_node_failure_is_not_taken_for_the_end_of_the_run():
    log = job("case.opts", code=0, record={"JobState": "COMPLETING", "Restarts": 1}, LAUNCH=":")
    assert "SLURM has requeued" in log and "Finished" not in log and "scontrol requeue" not in log


def test_a_busy_controller_is_asked_again():
    assert_requeues("-stop_after", "1", LAUNCH='touch busy; exec "$@"')


@pytest.mark.parametrize("limit, used, expected", [
    ("2-00:00:00", "00:08:09", f"-wall_limit {2 * 86400 - 489 - 150}s "),
    ("00:10:00", "00:00:00", "-wall_limit 540s "), ("UNLIMITED", "00:00:01", "")])
def test_the_wall_limit_is_the_time_left_less_a_margin(limit, used, expected):
    log = job("case.opts", code=0, record={"TimeLimit": limit, "RunTime": used}, LAUNCH=":")
    assert f"{PROGRAM} {expected}-threads 1 " in log


@pytest.mark.parametrize("variables, launcher", [
    ({}, "srun --ntasks=3 --cpus-per-task=2 --wait=30 --mpi=pmix"),
    ({"MPI_DEFAULT": "pmi2"}, "srun --ntasks=3 --cpus-per-task=2 --wait=30"),
    ({"KGS_LAUNCHER": "mpirun"}, "patience=10 mpirun -np 3 --map-by slot:PE=2"),
    ({"KGS_LAUNCHER": "mpirun", "VERSION": "HYDRA build details:"}, "patience=10 mpirun -np 3"),
    ({"KGS_LAUNCHER": "srun --mpi=pmi2"}, "srun --mpi=pmi2")])
def test_the_launcher_gets_the_ranks_and_threads_of_the_job(variables, launcher):
    log = job("case.opts", code=0, SLURM_NTASKS="3", SLURM_CPUS_PER_TASK="2", LAUNCH=":",
              **variables)
    assert f"\n{launcher} {PROGRAM} -wall_limit 3442s -threads 2 " in log


def test_ranks_per_node_count_where_slurm_does_not_give_their_total():
    log = job("case.opts", code=0, SLURM_JOB_NUM_NODES="3", SLURM_NTASKS_PER_NODE="4", LAUNCH=":")
    assert "\nsrun --ntasks=12 " in log


def test_the_program_is_found_in_the_build_folder_and_then_on_the_path(scratch, monkeypatch):
    assert_gives_up("gone was not found", code=2, KGS_PROGRAM="gone")
    monkeypatch.delenv("KGS_PROGRAM")
    for folder in ("bin", "build"):
        Path(folder).mkdir(exist_ok=True)
        Path(folder, "kgs").symlink_to(PROGRAM)
        assert f" {scratch}/{folder}/kgs " in job("case.opts", code=0, LAUNCH=":")


def test_an_installed_sweep_finds_the_script_that_belongs_to_the_program(scratch):
    write_script("my prefix/bin/kgs", f'exec "{PROGRAM}" "$@"')
    sweep = ("case.opts", "a & b", "2,2^3", "-stop_after", "1")
    task = {"script": "sweep.sbatch", "KGS_PROGRAM": f"{scratch}/my prefix/bin/kgs",
            "SLURM_ARRAY_JOB_ID": "7"}
    assert "KGS_JOBS" in job(*sweep, code=2, SLURM_ARRAY_TASK_ID="1", **task)

    shutil.copytree(ROOT / "jobs", "my prefix/share/kgs/jobs")
    assert job(*sweep, code=0, SLURM_ARRAY_TASK_ID="1", **task).endswith("requeue 7_1\n")
    assert load("a & b/c_2^3")["c"] == 8
    assert "--array=0-1" in job(*sweep, code=2, SLURM_ARRAY_TASK_ID="2", **task)
    assert "--array=0-1" in job(*sweep, code=2, **task)
