"""A state on its way between solvers, arrays, files and runs: nothing is lost or turned."""

import copy
import pickle
from pathlib import Path

import harness
import kgs
import numpy as np
import pytest
import xarray
from harness import SANITIZED, contents, load
from scripts import finish, start

pytestmark = [pytest.mark.skipif(SANITIZED, reason="a sanitized library needs a sanitized caller"),
              pytest.mark.filterwarnings("error::kgs.KgsWarning", "ignore:.*not resolved",
                                         "ignore:.*-dealias cuts")]

BOX = dict(grid=(32, 32), length=(7, 6), origin=(-3, -2), fft_plan="estimate")
PAPER = dict(BOX, c=2, dispersion=0.7)
SYSTEMS = {
    "losses": dict(PAPER, damping_psi=0.1, damping_z=0.2, absorb=(1.5, 0), absorb_rate=0.3,
                   scheme="split6", dt=0.025),
    "potential": dict(PAPER, define=dict(b=0.5, a="2*b"), z_mass=1, cubic=0.3,
                      potential="a*cos(2*pi*x/7)*sin(3*t)", scheme="lobatto7", dt=0.025),
    "poisson": dict(BOX, c=np.inf, z_mass=0, coupling=2, power_psi=0.9, filter=False, dt=0.025)}


def assert_same_state(a, b, within=1e-12):
    assert a.t == pytest.approx(b.t, abs=1e-15)
    for name in ("z", "z_t", "psi"):
        assert abs(getattr(a, name) - getattr(b, name)).max() <= within, name


@pytest.mark.parametrize("system", SYSTEMS)
def test_solver_to_run_to_solver_equals_an_unbroken_solver(system):
    unbroken, first = kgs.Solver(**SYSTEMS[system]), kgs.Solver(**SYSTEMS[system])
    unbroken.advance(0.75)
    first.advance(0.25)
    run = kgs.simulate("run", initial=first, t_end=0.5, fft_plan="estimate")
    last = kgs.Solver.from_run("run", fft_plan="estimate")
    last.advance(0.25)
    assert list(run.t) == [0.25, 0.5]
    assert_same_state(last, unbroken)
    assert_same_state(kgs.Solver.from_run("run", time=0.25, fft_plan="estimate"), first)
    for name, state in (("of_run", run.isel(t=-1)), ("of_solver", first.to_xarray())):
        kgs.simulate(name, initial=state, t_end=0.75, fft_plan="estimate")
        assert_same_state(kgs.Solver.from_run(name, fft_plan="estimate"), unbroken)


@pytest.mark.parametrize("stepping", [{}, dict(tolerance=1e-6, scheme=None, dt=None)])
@pytest.mark.parametrize("system", SYSTEMS)
def test_copies_are_independent_and_go_on_alike(system, stepping):
    solver = kgs.Solver(**{**SYSTEMS[system], **stepping}, t_end=0.3)
    solver.advance(0.1)
    copies = [solver.copy(), copy.copy(solver), copy.deepcopy(solver)]
    pickled = pickle.loads(pickle.dumps(solver))
    for other in (*copies, pickled):
        assert (repr(other), other.options) == (repr(solver), solver.options)
    copies.pop().close()
    # A pickle chooses its steps afresh, and layers are of second order in the step.
    within = 1e-12 if not stepping else 1e-3 if system == "losses" else 1e-5
    solver.solve()
    for other in (*copies, pickled):
        assert other.t == 0.1
        other.solve()
        assert_same_state(other, solver, 0 if other is not pickled else within)


def test_a_copy_needs_nothing_of_the_first_state():
    kgs.Solver(**PAPER).save("start.h5")
    solver = kgs.Solver(init_file="start.h5", init_z="2*z_field", fft_plan="estimate")
    Path("start.h5").unlink()
    assert_same_state(solver.copy(), solver, 0)
    assert_same_state(pickle.loads(pickle.dumps(solver)), solver)


def test_keywords_and_an_options_file_win_over_the_run():
    kgs.simulate("run", **SYSTEMS["losses"], dealias=True, t_end=0.05)
    Path("mine.opts").write_text("-damping_psi 0.5  # -absorb 1\n")
    options = kgs.Solver.from_run("run", c=3, tolerance=1e-5, options_file="mine.opts").options
    assert [options.get(name) for name in ("c", "damping_psi", "damping_z", "absorb", "dt")] == [
        "3", "0.5", "0.2", "1.5,0", None]
    assert (options["dealias"], options["scheme"]) == ("true", "split6")
    assert kgs.Solver.from_run("run", absorb=0).options["absorb"] == "0,0"
    with pytest.raises(kgs.InputError, match="nearest is at 0.05"):
        kgs.Solver.from_run("run", time=0.04)


def test_a_run_that_stopped_does_not_pass_for_its_end():
    solver = kgs.Solver(**PAPER)
    with pytest.warns(kgs.KgsWarning, match="resume=True"):
        kgs.simulate("run", initial=solver, t_end=0.1, stop_after=3)
    with pytest.warns(kgs.KgsWarning, match="has not reached t_end"):
        assert kgs.Solver.from_run("run").t == 0
    kgs.simulate("run", initial=solver, t_end=0.1, resume=True)
    solver.advance(0.1)
    assert_same_state(kgs.Solver.from_run("run"), solver)


def test_a_run_keeps_its_first_state_until_it_is_replaced():
    kgs.simulate("run", initial=dict(psi=np.ones(8)), t_end=0)
    Path("run/initial_0123456789ab.h5").write_text("a user's")
    before = contents("run")
    with pytest.raises(kgs.InputError, match="overwrite"):
        kgs.simulate("run", initial=dict(psi=2 * np.ones(8)), t_end=0)
    assert contents("run") == before
    kgs.simulate("run", initial=dict(psi=3), grid=8, t_end=0, overwrite=True)
    harness.kgs("-options_file run/run.opts -output again")
    assert load("again")["psi"] == pytest.approx(3)
    assert len(list(Path("run").glob("initial_*"))) == 2


def test_save_replaces_a_snapshot_and_no_other_file():
    solver = kgs.Solver(**PAPER)
    for _ in range(2):
        solver.advance(0.05)
        solver.save(Path("new folder", "state.h5"))
    state = load("new folder/state.h5")
    assert (state["t"], state["step"]) == (0.1, 10) and np.array_equal(state["psi"], solver.psi)
    assert list(contents(".")) == ["new folder/state.h5"]
    Path("notes.h5").write_text("mine")
    with pytest.raises(kgs.InputError, match="not a snapshot"):
        solver.save("notes.h5")
    assert Path("notes.h5").read_text() == "mine"


def test_update_keeps_the_other_fields_and_set_does_not():
    solver = kgs.Solver(**PAPER)
    solver.advance(0.1)
    before = solver.to_xarray()
    solver.update(psi=2j * before.psi)
    solver.set(t=3)
    assert (solver.t, solver.steps) == (3, 0)
    assert abs(solver.to_xarray() - before.assign(psi=2j * before.psi)).to_array().max() < 1e-13
    solver.set(psi=before.psi)
    assert solver.t == 3 and not solver.z.any() and not solver.z_t.any()


def test_a_second_solve_warns_and_setting_the_time_repeats_the_first():
    solver = kgs.Solver(**PAPER, tolerance=1e-6, t_end=0.2)
    state, ends = solver.to_xarray(), []
    for _ in range(2):
        solver.set(**state, t=0)
        solver.solve()
        ends.append((solver.psi.tobytes(), solver.steps, solver.trial_steps))
    assert ends[0] == ends[1]
    solver.set(**state)
    with pytest.warns(kgs.KgsWarning, match=r"set\(t=0\)"):
        solver.solve()


def test_the_time_that_is_set_is_that_of_the_potential():
    """A uniform ψ without z turns by −∫V dt, here by −(3² − 2²)/2."""
    solver = kgs.Solver(grid=8, c=np.inf, coupling=0, potential="t", init_psi_re=1, dt=0.1)
    solver.advance(1)
    solver.set(t=2)
    solver.advance(1)
    assert solver.psi == pytest.approx(np.exp(-0.5j - 2.5j))
    with pytest.warns(kgs.KgsWarning, match="follow from psi"):
        solver.update(z=1)


def test_xarrays_go_by_the_names_of_their_axes():
    solver = kgs.Solver(**PAPER)
    psi, z = solver.to_xarray().psi, solver.z
    for same in (psi.T, psi.T.rename(x1="X", x2="y"), psi[::-1].T, psi.expand_dims("time"),
                 psi.T.rename(x2="x3"), xarray.DataArray(psi.values)):
        solver.set(psi=same)
        assert solver.psi == pytest.approx(psi.values, abs=1e-14)
    solver.set(z=xarray.DataArray(z[:, 3], dims="x2"))
    assert solver.z == pytest.approx(z[:, 3:4] + 0 * z, abs=1e-14)
    for wrong in (psi.expand_dims(x3=2), psi.rename(x2="member"), psi.expand_dims(time=2)):
        with pytest.raises(kgs.InputError, match="has an axis"):
            solver.set(psi=wrong)
    with pytest.warns(kgs.KgsWarning, match="x1 from -2 to"):
        solver.set(psi=psi.assign_coords(x1=psi.x1 + 1))


def test_a_dict_gives_fields_and_their_coordinates_the_box():
    state = kgs.Solver(**PAPER).to_xarray()
    plain = kgs.simulate("a", initial=dict(psi=state.psi.values), length=20, t_end=0)
    named = kgs.simulate("b", initial=dict(psi=state.psi.T[::-1], z=state.z[0]), t_end=0)
    assert plain.length == (20, 20) and (named.length, named.origin) == ((7, 6), (-3, -2))
    for run in (plain, named):
        assert run.psi[0].values == pytest.approx(state.psi.values, abs=1e-14)
    assert not plain.z.any() and abs(named.z[0] - state.z[0].values).max() < 1e-14


def test_a_dataset_that_lost_its_system_says_so():
    state = kgs.Solver(**PAPER).to_xarray().copy()
    state.attrs.clear()
    with pytest.warns(kgs.KgsWarning, match="lost its attributes"):
        kgs.simulate("a", initial=state, t_end=0)


def test_a_solver_from_a_late_state_can_start_again_earlier():
    solver = kgs.Solver(**PAPER)
    solver.set(t=3)
    solver.save("late.h5")
    solver = kgs.Solver.from_run("late.h5")
    solver.set(t=-1)
    solver.configure(t_end=-0.5, steps=5)
    for one in (pickle.loads(pickle.dumps(solver)), solver.copy(), solver):
        one.solve()
        assert (one.t, one.steps) == (-0.5, 5)


def test_a_state_crosses_between_numbers_of_ranks():
    alone = kgs.Solver(**SYSTEMS["losses"])
    alone.advance(0.1)
    alone.save("first.h5")
    alone.advance(0.1)
    finish(start("""
import kgs, pickle, warnings
from mpi4py.MPI import COMM_WORLD as comm
s = kgs.Solver.from_run("first.h5", comm=comm, fft_plan="estimate").copy()
s.update(psi=s.to_xarray().psi.T)
s.advance(0.1)
s.save("second.h5")
assert "over 3 ranks" in repr(s) and s.steps == 4
for bad in (lambda: pickle.dumps(s), lambda: s.save(f"{comm.rank}.h5"), lambda: s.save("script.py"),
            lambda: s.set(t=comm.rank), lambda: kgs.Solver.from_run("none", comm=comm)):
    try:
        bad()
    except kgs.InputError:
        continue
    comm.Abort(9)
line = kgs.Solver(grid=8, comm=comm)
line.save("line.h5")
assert line.copy().to_xarray().psi.size == (0 if comm.rank else 8)
""", ranks=3))
    assert_same_state(kgs.Solver.from_run("second.h5"), alone)
    assert load("line.h5")["psi"] == pytest.approx(kgs.Solver(grid=8).psi)
