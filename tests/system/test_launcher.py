"""kgs under launchers, and beside the libraries that an MPI or NumPy brings with it."""

import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from harness import (MPI, PROGRAM, ROOT, SANITIZED, assert_same_results, command, error_of, kgs,
                     launcher, needs_open_mpi, snapshots, wait_for)
from launches import ENDLESS, running

BAR = "\r[#########################] 100%"

preloads = pytest.mark.skipif(SANITIZED, reason="the sanitizers' library must be loaded first")


def on_a_terminal(words):
    screen, terminal = pty.openpty()
    subprocess.run(words, stdout=terminal, stdin=subprocess.DEVNULL, check=True, timeout=60)
    os.write(terminal, b"\n")  # so that the read returns even if nothing was printed
    shown = os.read(screen, 1 << 16).decode(errors="replace")
    os.close(terminal)
    os.close(screen)
    return shown


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_terminal_gets_a_bar_and_a_log_plain_lines(ranks):
    assert "\033" not in kgs("-grid 8,8 -output log", ranks=ranks).stdout
    assert BAR in on_a_terminal(command("-grid 8,8", ranks=ranks))


def test_a_shell_between_the_launcher_and_kgs_brings_no_escape_codes_into_a_log():
    log = kgs("-grid 8,8", within=[*launcher(1), "sh", "-c", '"$@"; true', "sh"]).stdout
    assert "100%  step" in log and "\033" not in log


@pytest.mark.parametrize("proxy, redirection, bar", [
    ("hydra_pmi_proxy", "", True), ("hydra_pmi_proxy", ">log", False), ("script", "", False)])
def test_only_the_pipe_of_mpichs_proxy_counts_as_the_terminal_behind_it(proxy, redirection, bar):
    """With a stand-in for the proxy, so that this holds under any MPI."""
    Path(proxy).write_text(f'#!/bin/sh\n"$@" {redirection} | cat\n')
    Path(proxy).chmod(0o755)
    shown = on_a_terminal(["sh", "-c", '"$@" | cat', "sh", f"./{proxy}", *command("-grid 8,8")])
    shown += Path("log").read_text() if redirection else ""
    assert (BAR in shown, "100%  step" in shown) == (bar, not bar)


@pytest.mark.parametrize("variables, name", [
    ({"PMI_RANK": "0", "PMI_SIZE": "4"}, "MPICH"), ({"SLURM_STEP_NUM_TASKS": "4"}, "srun")])
def test_a_launcher_that_makes_lone_copies_is_named(variables, name):
    environment = {**os.environ, **variables}
    message = error_of("-grid 8", env=environment)
    assert re.search(f"{name}.* started 4 ranks, but each is alone.*kgs's MPI, {MPI}", message)
    assert "  " not in message and os.listdir() == []
    kgs("-grid 8 -dry_run", env=environment)


@needs_open_mpi
@pytest.mark.parametrize("tasks, alone", [("1", True), ("2", False)])
def test_one_of_several_tasks_of_srun_keeps_its_network(tasks, alone):
    done = kgs("-version", env={**os.environ, "SLURM_STEP_NUM_TASKS": tasks,
                                "OMPI_MCA_btl_base_verbose": "10"})
    assert "component self" in done.stderr and ("component tcp" not in done.stderr) == alone


@pytest.fixture(params=[pytest.param("loaded by MPI", marks=needs_open_mpi),
                        pytest.param("linked", marks=preloads)])
def with_ucx(request):
    """The words that bring UCX into a launch, either during MPI_Init or before main."""
    return ["env", "OMPI_MCA_pml=^cm" if request.param == "loaded by MPI"
            else "LD_PRELOAD=libucs.so.0"]


def test_under_ucx_a_hangup_stops_with_a_checkpoint(with_ucx):
    with running(ENDLESS, within=["env", "--default-signal=HUP", *with_ucx]) as launch:
        launch.send_signal(signal.SIGHUP)
        assert launch.wait(20) == 75


def test_under_ucx_and_nohup_a_hangup_changes_nothing(with_ucx):
    with running(f"{ENDLESS} -snapshot_every 1", within=["nohup", *with_ucx]) as launch:
        ignored = re.search(r"SigIgn:\s*(\w+)", Path(f"/proc/{launch.pid}/status").read_text())[1]
        assert int(ignored, 16) >> (signal.SIGHUP - 1) & 1
        launch.send_signal(signal.SIGHUP)
        written = len(snapshots("kgs-run"))
        wait_for(lambda: len(snapshots("kgs-run")) > written + 2 or launch.poll())
        assert launch.poll() is None


def test_ucx_adds_no_line_to_a_log(with_ucx):
    done = kgs("-version", within=[*with_ucx, "OMPI_MCA_pml=^cm"])
    assert re.fullmatch(r"kgs [\d.]+\n", done.stdout)


@pytest.fixture
def false_mkl():
    """Like MKL, it offers a function of FFTW's that cannot take FFTW's own plans."""
    Path("mkl.c").write_text("void fftw_execute_r2r(void) { __builtin_trap(); }\n")
    subprocess.run(["cc", "-shared", "-fPIC", "mkl.c", "-o", "mkl.so"], check=True)
    return Path("mkl.so").resolve()


@preloads
def test_a_rank_whose_fftw_is_displaced_makes_all_take_the_other_exchange(false_mkl):
    case = "-grid 12,10 -steps 3 -fft_plan estimate -exchange fftw"
    kgs(f"{case} -output plain", ranks=2)
    kgs(case, within=[*launcher(1), *command(case), ":", "-n", "1", "env",
                      f"LD_PRELOAD={false_mkl}"])
    assert_same_results("plain", "kgs-run")


@preloads
def test_a_solver_on_two_ranks_survives_the_mkl_of_numpy(false_mkl):
    script = f"""if True:
        import ctypes
        ctypes.CDLL({str(false_mkl)!r}, ctypes.RTLD_GLOBAL)
        from mpi4py import MPI
        import kgs
        energies = []
        for comm in (MPI.COMM_WORLD, MPI.COMM_SELF):
            solver = kgs.Solver(grid=(12, 10), fft_plan="estimate", comm=comm)
            solver.advance(0.1, dt=0.05)
            energies.append(solver.invariants().energy)
        assert abs(energies[0] / energies[1] - 1) < 1e-13"""
    subprocess.run([*launcher(2), sys.executable, "-c", script], check=True, timeout=120,
                   env={**os.environ, "PYTHONPATH": str(ROOT / "tools"), "KGS_PROGRAM": PROGRAM})
