"""Python around a long call: warnings, progress, signals, forks, and the manual's whole study."""

import io
import os
import re
import shutil
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import harness
import kgs
import numpy as np
import pytest
from harness import ROOT, SANITIZED, load, wait_for
from kgs import progress
from kgs.binding import loading
from scripts import finish, start

pytestmark = pytest.mark.skipif(SANITIZED, reason="a sanitized library needs a sanitized caller")


def test_the_version_is_the_programs():
    assert kgs.__version__ in harness.kgs("-version").stdout.split()


def test_a_solver_tells_its_steps():
    solver = kgs.Solver(grid=32, c=2)
    assert (solver.steps, solver.trial_steps, solver.dt, solver.scheme) == (0, 0, None, None)
    solver.advance(1, dt=0.03)
    assert (solver.steps, solver.trial_steps, solver.scheme) == (34, 0, "filon4")
    assert repr(solver) == ("<kgs.Solver on the grid 32: c = 2; t = 1 after 34 steps, the last of "
                            "0.02941 by filon4>")
    seen = []
    solver.advance(1, tolerance=1e-7, each_step=lambda s: seen.append((s.t, s.dt, s.steps)))
    t, dt, steps = np.transpose(seen)
    assert np.diff(t, prepend=1) == pytest.approx(dt) and t[-1] == solver.t == 2
    assert list(steps) == list(range(35, solver.steps + 1)) and solver.trial_steps > 0
    assert solver.scheme in ("tuned6", "lobatto7")
    solver.close()
    assert "closed" in repr(solver)


def test_reading_after_each_step_changes_no_bit_and_changing_is_refused():
    watched, alone = (kgs.Solver(grid=32, tolerance=1e-7, fft_plan="estimate") for _ in "ab")
    states = []
    watched.solve(each_step=lambda solver: states.append(solver.psi))
    alone.solve()
    assert np.array_equal(states[-1], alone.psi) and not np.allclose(states[-2], alone.psi)
    for change in (lambda s: s.set(), lambda s: s.advance(1), lambda s: s.close()):
        steps = watched.steps
        with pytest.raises(kgs.InputError, match="is advancing"):
            watched.advance(1, dt=0.01, each_step=change)
        assert watched.steps == steps + 1


def test_a_warning_comes_from_the_line_that_caused_it(capfd):
    with pytest.warns(kgs.KgsWarning, match="-absorb_rate") as made:
        solver = kgs.Solver(grid=64, absorb_rate=1, scheme="filon2")
    with pytest.warns(kgs.KgsWarning, match="energy") as advanced:
        solver.advance(20, dt=1)
    assert {warning.filename for warning in (*made, *advanced)} == {__file__}
    assert "warning" not in capfd.readouterr().err
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(kgs.KgsWarning):
            kgs.Solver(grid=64).set(psi=np.arange(64) % 2)
        kgs.Solver(grid=64).advance(0.1)


def test_every_rank_can_catch_a_warning_and_one_prints_it():
    printed = finish(start("""
import kgs, warnings
from mpi4py.MPI import COMM_WORLD as comm
kgs.Solver(comm=comm, grid=(32, 32), absorb_rate=1)
warnings.simplefilter("error", kgs.KgsWarning)
s = kgs.Solver(comm=comm, grid=(32, 32), scheme="filon2")
try:
    s.advance(20, dt=1)
except kgs.KgsWarning:
    print("caught")
""", ranks=2))
    assert (printed.count("does nothing"), printed.count("caught")) == (1, 2)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize("stream, kind, wanted, variable, shows", [
    ("stderr", Terminal, None, "", True), ("stdout", Notebook, None, "", True),
    ("stderr", io.StringIO, None, "", False), ("stderr", io.StringIO, True, "0", True),
    ("stderr", Terminal, False, "", False), ("stderr", Terminal, None, "0", False)])
def test_progress_shows_where_it_is_wanted_and_leaves_a_blank_line(
        monkeypatch, stream, kind, wanted, variable, shows):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setattr(sys, stream, screen := kind())
    monkeypatch.setenv("KGS_PROGRESS", variable)
    kgs.Solver(grid=32).advance(1, dt=0.05, progress=wanted, each_step=lambda solver: None)
    shown = r"\r\[# {19}\]   5%  step 1  t = 0.05  \d+ s left(\r.*)*\r +\r" if shows else ""
    assert re.fullmatch(shown, screen.getvalue())


def test_simulate_shows_the_programs_progress(capsys):
    kgs.simulate("a", grid=32, progress=True)
    assert re.search(r"\r\[[# ]+\] +\d+%  step \d+ of 100", capsys.readouterr().err)


def test_a_handler_that_does_not_raise_lets_the_advance_go_on():
    handled = []
    before = signal.signal(signal.SIGINT, lambda *_: handled.append(solver.steps))
    try:
        solver, alone = (kgs.Solver(grid=32, fft_plan="estimate") for _ in "ab")
        solver.advance(0.05, each_step=lambda _: signal.raise_signal(signal.SIGINT))
    finally:
        signal.signal(signal.SIGINT, before)
    alone.advance(0.05)
    assert handled == [1, 2, 3, 4, 5] and np.array_equal(solver.psi, alone.psi)


def test_a_handlers_own_exception_ends_a_long_advance():
    assert "OSError: out of time" in finish(start("""
import kgs, signal
def expire(*_): raise OSError("out of time")
signal.signal(signal.SIGALRM, expire)
s = kgs.Solver(grid=32)
signal.setitimer(signal.ITIMER_REAL, 0.2)
s.advance(1e9)
"""), code=1)


@pytest.mark.parametrize("ranks, number", [(1, signal.SIGINT), (2, signal.SIGINT),
                                           (2, signal.SIGKILL)])
def test_ctrl_c_or_pythons_death_stops_a_simulation_with_a_checkpoint(ranks, number):
    process = start(f"import kgs\nkgs.simulate('a', ranks={ranks}, grid=(24, 24), c=10, t_end=1e6, "
                    "snapshot_every=5e5, fft_plan='estimate')")
    try:
        wait_for(Path("a/snapshot_000000.h5").exists)
    finally:
        os.killpg(process.pid, number)  # as a terminal does
    assert ("KeyboardInterrupt" in finish(process, -number)) == (number == signal.SIGINT)
    if number == signal.SIGKILL:
        wait_for(Path("a/checkpoint.h5").exists)
    assert Path("a/checkpoint.h5").exists()


def test_forked_workers_can_use_threads_after_their_parent():
    assert finish(start("""
import kgs, multiprocessing
def end(_):
    twin = s.copy()
    twin.advance(0.05)
    return twin.psi.tobytes()
s = kgs.Solver(grid=(64, 64), threads=2, fft_plan="estimate")
first = end(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map_async(end, range(2)).get(100) == [first] * 2 == [end(0)] * 2)
""")).endswith("True\n")


def test_a_fork_while_another_thread_advances_names_spawn():
    assert "get_context('spawn')" in finish(start("""
import kgs, multiprocessing, threading
def work(): kgs.Solver(grid=8)
inside, done = threading.Event(), threading.Event()
s = kgs.Solver(grid=8, init="zero")
def linger(_): inside.set(), done.wait()
threading.Thread(target=lambda: s.advance(0.01, each_step=linger)).start()
inside.wait()
try:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        pool.apply_async(work).get(100)
finally:
    done.set()
"""), code=1)


def test_a_python_that_brings_another_mpi_is_told_to_build_kgs_there():
    """A copy of kgs's own MPI stands in for conda's, and is loaded first, as conda's would be."""
    linked = subprocess.run(["ldd", next(loading._beside_the_program())], capture_output=True,
                            text=True, check=True).stdout
    Path("env/lib").mkdir(parents=True)
    own = Path(re.search(r"libmpi(?:ch)?\.so\S* => (\S+)", linked)[1])
    other = shutil.copy(own, "env/lib")
    Path("env/lib/libmpi.so").touch()
    printed = finish(start(f"""
import ctypes, kgs, sys
sys.base_prefix = "env"
ctypes.CDLL("{other}")
kgs.Solver(grid=8)
""", LD_LIBRARY_PATH=str(own.parent)), code=1)
    assert "build kgs in that environment" in printed


def test_the_worked_study_finds_the_border_and_draws_it():
    printed = finish(start((ROOT / "docs/example/capture.py").read_text()))
    assert "warning" not in printed.lower() and "t = 250 after 2000 steps" in printed
    assert "stays is 0.6." in printed
    end = load("runs/capture")
    assert 3 < (abs(end["psi"][abs(end["x1"]) < 10]) ** 2).sum() / 4 < 6
    assert Path("capture.png").read_bytes().startswith(b"\x89PNG")


def test_the_page_of_the_worked_study_quotes_its_script():
    script = " ".join((ROOT / "docs/example/capture.py").read_text().split())
    _, *quoted, _ = re.findall(r"```python\n(.*?)```", (ROOT / "docs/worked-study.md").read_text(),
                               re.S)
    assert len(quoted) == 4 and all(" ".join(part.split()) in script for part in quoted)
