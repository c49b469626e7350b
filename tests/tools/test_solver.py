"""kgs.Solver and kgs.simulate: the program's bits, exact solutions, and bad input."""

import os
import re
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import harness
import kgs
import numpy as np
import pytest
from harness import ROOT, SANITIZED, diagnostics, load, wait_for
from kgs.keywords import as_words, read_options
from scripts import finish, is_advancing, start

pytestmark = [pytest.mark.skipif(SANITIZED, reason="a sanitized library needs a sanitized caller"),
              pytest.mark.filterwarnings("ignore:.*not resolved")]

CASE = dict(grid=(12, 10), length=(7, "2*pi"), origin=-3, c=3, fft_plan="estimate")
CASE_WORDS = "-grid 12,10 -length 7,2*pi -origin -3 -c 3 -fft_plan estimate -t_end 0.7"


def assert_same_bits(fields, folder):
    state = load(folder)
    for name in ("z", "z_t", "psi"):
        assert np.array_equal(fields(name), state[name]), name


@pytest.mark.parametrize("stepping", [dict(dt=0.03), dict(tolerance=1e-7)])
def test_one_rank_gives_the_programs_bits(stepping):
    harness.kgs(CASE_WORDS, *(f"-{name}={value}" for name, value in stepping.items()))
    solvers = [kgs.Solver(**CASE), *(kgs.Solver(**CASE, **stepping, t_end=0.7) for _ in "ab")]
    solvers[0].advance(0.7, **stepping)
    solvers[1].advance(0.7)
    solvers[2].solve()
    for solver in solvers:
        assert_same_bits(lambda name: getattr(solver, name), "kgs-run")
        assert solver.t == 0.7
        assert solver.invariants().energy == diagnostics("kgs-run")["energy"][-1]


def test_two_ranks_give_the_programs_bits_and_the_same_refusals():
    harness.kgs(CASE_WORDS, "-tolerance", 1e-7, ranks=2)
    printed = finish(start(f"""
import kgs, numpy as np
from mpi4py import MPI
comm = MPI.COMM_WORLD
s = kgs.Solver(comm=comm, **{CASE})
for bad in (lambda: s.set(z=np.nan if comm.rank else 0), lambda: s.set(z=np.zeros((10, 12))),
            lambda: s.advance(comm.rank), lambda: s.advance(1, dt="x" if comm.rank else 1),
            lambda: kgs.Solver(comm=comm, c=1 + comm.rank), lambda: kgs.simulate("never")):
    try:
        bad()
    except kgs.InputError as error:
        assert len(set(comm.allgather(str(error)))) == 1
        print("refused", flush=True)
s.advance(0.7, tolerance=1e-7)
whole = {{name: np.concatenate(comm.allgather(getattr(s, name))) for name in ("z", "z_t", "psi")}}
assert (whole["z"][s.slab] == s.z).all() and s.coordinates[1].shape == (5, 1)
np.savez(f"rank{{comm.rank}}", **whole)

line = kgs.Solver(comm=comm, grid=8)
line.set(psi=np.exp(1j * line.coordinates[0]))
assert line.psi.shape == (0 if comm.rank else 8,) and abs(line.invariants().mass - 2 * np.pi) < 1e-9
assert kgs.Solver(grid=(4, 4)).shape == (4, 4)
""", ranks=2))
    assert printed.count("refused") == 2 * 6
    assert_same_bits(np.load("rank1.npz").get, "kgs-run")


@pytest.mark.parametrize("grid", [(8,), (8, 6), (8, 6, 5)])
def test_a_plane_wave_from_arrays_is_exact(grid):
    c, t, wave_vector = 5, 0.8, np.array([1, 2, -1][:len(grid)])
    solver = kgs.Solver(grid=grid, origin=-1, c=c)
    phase = sum(k * x for k, x in zip(wave_vector, solver.coordinates))
    solver.set(z=0.5, psi=np.asfortranarray(2 * np.exp(1j * phase)))
    solver.advance(t / 2, dt=0.1)
    solver.configure(scheme="lobatto7")
    solver.advance(t / 2, dt=0.1)
    rest, turn = 4 / c ** 2, c * c * t
    phase += (rest - wave_vector @ wave_vector / 2) * t + (0.5 - rest) * np.sin(turn) / c ** 2
    assert solver.psi.shape == solver.shape == grid[::-1]
    assert solver.psi == pytest.approx(2 * np.exp(1j * phase), abs=1e-12)
    assert solver.z == pytest.approx(rest + (0.5 - rest) * np.cos(turn), abs=1e-12)
    assert solver.z_t == pytest.approx(-(0.5 - rest) * c * c * np.sin(turn), abs=1e-11)
    found = solver.invariants()
    assert found.momentum == pytest.approx(found.mass * wave_vector)


@pytest.mark.parametrize("misuse, words", [
    (lambda s: s.set(z=np.zeros((8, 6))), "shape"), (lambda s: s.set(z=np.zeros(8)), "shape"),
    (lambda s: s.set(z=np.zeros((0, 8))), "shape"), (lambda s: s.set(z=1j), "real numbers"),
    (lambda s: s.set(psi="1"), "numbers"), (lambda s: s.set(z_t=[[1], [1, 2]]), "z_t"),
    (lambda s: s.set(z=object()), "numbers"), (lambda s: s.set(psi=1j * np.inf), "not finite"),
    (lambda s: s.set(z=np.full((6, 8), np.nan)), "z is not finite"),
    (lambda s: s.set(z=np.ma.masked_all((6, 8))), "masked"),
    (lambda s: s.advance(np.nan), "nan"), (lambda s: s.advance(-1), "-1"),
    (lambda s: s.advance("1"), "real number"), (lambda s: s.advance(10 ** 400), "too large"),
    (lambda s: s.advance(1, dt=0), "positive"), (lambda s: s.advance(1, dt=1e-300), "steps"),
    (lambda s: s.advance(1, tolerance=np.nan), "positive"),
    (lambda s: s.advance(1, tolerance=1e-30), "-tolerance"),
    (lambda s: s.configure(c=2), "fixed"), (lambda s: s.configure(scheme="filon5"), "filon4"),
    (lambda s: kgs.Solver(gird=8), "did you mean -grid"), (lambda s: kgs.Solver(c=np.nan), "-c"),
    (lambda s: kgs.Solver(grid=(8,) * 4), "-grid"), (lambda s: kgs.Solver(grid=()), "-grid"),
    (lambda s: kgs.Solver(c=1j), "complex"), (lambda s: kgs.Solver(init="a\0"), "character"),
    (lambda s: kgs.Solver(output="a"), "program"), (lambda s: kgs.Solver(comm=0), "mpi4py"),
    (lambda s: kgs.Solver(init_file="missing.h5"), "missing.h5"),
    (lambda s: s.set(z=1, t=np.nan), "time"), (lambda s: s.set(z=np.nan, t=1), "z is not finite"),
    (lambda s: s.update(psi=np.zeros(8)), "shape"), (lambda s: s.save(3), "path"),
    (lambda s: s.save("."), "folder"), (lambda s: s.advance(1, progress="no"), "progress"),
    (lambda s: s.advance(1, each_step=3), "each_step"),
    (lambda s: kgs.Solver.from_run("nowhere"), "does not exist"),
    (lambda s: kgs.simulate("a/b", initial=s, t_end=-1), "-t_end"),
    (lambda s: kgs.simulate("a", initial=s, init="zero"), "drop init"),
    (lambda s: kgs.simulate("a", initial=s.psi), "dict"),
    (lambda s: kgs.simulate("a", initial=dict(phi=s.psi)), "phi"),
    (lambda s: kgs.simulate("a", initial=dict(psi=1)), "grid"),
    (lambda s: kgs.simulate("a", initial=dict(psi=s.psi, z=s.z.T)), "shape"),
    (lambda s: kgs.simulate("a", initial=dict(psi=s.psi, psi_re=s.z)), "differs"),
    (lambda s: kgs.simulate("a", ranks=0), "ranks"), (lambda s: kgs.simulate(3), "path"),
    (lambda s: kgs.simulate("a", c=-1), "-c"), (lambda s: kgs.simulate("a", dry_run=2), "no run")])
def test_bad_input_raises_and_changes_nothing(misuse, words):
    solver = kgs.Solver(grid=(8, 6), fft_plan="estimate")
    before = solver.psi
    with pytest.raises(kgs.InputError, match=words):
        misuse(solver)
    assert solver.t == 0 and np.array_equal(solver.psi, before) and not os.listdir()


def test_keywords_keep_every_digit_and_nest():
    assert as_words(dict(c=np.float32(0.1), dt=None, filter=np.False_, grid=np.array([8, 6]),
                         probes=[(0, "pi"), (1, 2.5)])) == [
        "-c=0.10000000149011612", "-filter=false", "-grid=8,6", "-probes=0,pi;1,2.5"]


@pytest.mark.parametrize("options, word", [
    (dict(views=["x1=0", "x2=0"]), "x1=0;x2=0"), (dict(probes=(1, 2)), "1,2"),
    (dict(probes=("pi", 2)), "pi,2"), (dict(probes=["0,0", (1, 2)]), "0,0;1,2"),
    (dict(probes=("pi", "1")), "pi;1"), (dict(grid="8x8", probes=("pi", "1")), "pi,1"),
    (dict(length=("pi", "2*pi")), "pi,2*pi"), (dict(define=dict(a=2, k="a*pi")), "a=2;k=a*pi"),
    (dict(init_waves=[dict(mass=3, at=(-5, 0)), "mass=3"]), "mass=3 at=-5,0;mass=3"),
    (dict(init_waves=dict(name="one", mass=3, at=None)), "one: mass=3"),
    (dict(views=dict(a=dict(x1=0, fields=["z", "z_t"]), b="x2=0")), "a: x1=0 fields=z,z_t;b: x2=0"),
    (dict(integrals=[dict(left="x<0"), "density"]), "left: x<0;density")])
def test_a_list_may_be_strings_or_dicts(options, word):
    assert as_words(options)[-1].split("=", 1)[1] == word


def test_recorded_options_read_back_as_they_were_given():
    views = 'a "$b\\ é: every=1'
    harness.kgs("-grid 8 -t_end 0 -origin -1 -views", views)
    recorded = read_options(Path("kgs-run/run.opts").read_text("utf-8"))
    assert (recorded["views"], recorded["origin"]) == (views, "-1")


def test_a_solver_that_blew_up_can_be_set_again_and_a_closed_one_refuses():
    with kgs.Solver(grid=32, scheme="ua1") as solver:
        with pytest.raises(kgs.RunError, match="not finite"):
            solver.advance(20)
        solver.set(psi=1)
        solver.advance(0.1)
        assert abs(solver.psi) == pytest.approx(1, abs=1e-4)
    with pytest.raises(kgs.InputError, match="closed"):
        solver.advance(1)


def test_threads_take_turns():
    def final_psi(points):
        solver = kgs.Solver(grid=(points, 16), fft_plan="estimate")
        solver.advance(0.1)
        return solver.psi.tobytes()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(final_psi, range(16, 32))) == list(map(final_psi, range(16, 32)))


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_interrupt_on_one_rank_stops_all_and_the_solver_goes_on(ranks):
    process = start(f"""
import os, sys, kgs
comm = None
if {ranks} > 1:
    from mpi4py.MPI import COMM_WORLD as comm
else:
    sys.modules["mpi4py"] = None
s = kgs.Solver(comm=comm, grid=(16, 16), c=10)
mass = s.invariants().mass
try:
    if not comm or comm.rank == 1:
        os.symlink(str(os.getpid()), "pid")
    s.advance(1e9, dt=0.01)
except KeyboardInterrupt:
    t = s.t
    s.advance(1)
    assert t > 0 and abs(s.t - t - 1) < 1e-9 and abs(s.invariants().mass / mass - 1) < 1e-9
    print("went on")
""", ranks)
    try:
        wait_for(Path("pid").is_symlink)
        pid = int(os.readlink("pid"))
        wait_for(is_advancing(pid))
        os.kill(pid, signal.SIGINT)
    finally:
        assert finish(process).count("went on") == ranks


def test_simulate_returns_the_run_and_a_solver_starts_from_it():
    harness.kgs(CASE_WORDS, "-init_z", "-x^2/9", ranks=2)
    options = dict(**CASE, t_end=0.7, init_z="-x^2/9", ranks=2)
    with pytest.warns(UserWarning) as caught:
        assert kgs.simulate("-my $run", stop_after=3, **options).t.size == 1
    assert any("resume=True" in str(warning.message) for warning in caught)
    with pytest.warns(UserWarning, match="-grid"):
        run = kgs.simulate(Path("-my $run"), resume=True, **options)
    assert_same_bits(lambda name: run[name][-1], "kgs-run")
    solver = kgs.Solver(init_file=harness.snapshots("kgs-run")[-1])
    assert solver.t == 0.7 and solver.psi == pytest.approx(run.psi[-1].values, abs=1e-13)
    assert np.array_equal(solver.coordinates[1].ravel(), run.x2)


def test_a_solver_leaves_the_environment_fit_for_mpirun():
    finish(start(f"""
import kgs, subprocess
kgs.Solver(grid=8)
subprocess.run({harness.command("-grid 8,8 -steps 1", ranks=2)}, check=True)
"""))
    assert load("kgs-run")["t"] == 1


def test_the_end_of_mpi_is_an_error_and_no_crash():
    printed = finish(start("import kgs\nfrom mpi4py import MPI\ns = kgs.Solver(grid=8)\n"
                           "MPI.Finalize()\ns.z"), code=1)
    assert "RunError: MPI was finalised" in printed


@pytest.mark.parametrize("library, words", [("./none", "cannot load"), ("libm.so.6", "version")])
def test_a_missing_or_wrong_library_is_named(library, words):
    assert words in finish(start("import kgs\nkgs.Solver()", KGS_LIBRARY=library), code=1)


def test_the_example_finds_the_limit_at_the_rate_of_c_squared():
    rows = np.loadtxt(finish(start((ROOT / "docs/example/sweep_c.py").read_text())).splitlines(),
                      skiprows=1)
    assert np.polyfit(*np.log(rows[:, :2].T), 1)[0] == pytest.approx(-2, abs=0.15)


def test_the_manuals_examples_run():
    page = (ROOT / "docs/python.md").read_text()
    *alone, on_ranks = re.findall(r"```python\n(.*?)```", page, re.S)
    assert "warning" not in finish(start("".join(alone))).lower()
    assert "(96, 128)" in finish(start(on_ranks, ranks=2))


def test_each_solver_has_its_own_constants_and_tells_its_waves():
    """The exact soliton at rest has the frequency c²/2 and the mass 3c³."""
    solvers = [kgs.Solver(define=f"a={a}", c="a", length="48/a", init_waves="mass=3*a^3")
               for a in (1, 2)]
    for a, solver in enumerate(solvers, 1):
        wave, = solver.waves
        assert wave == pytest.approx((a * a / 2, 3 * a ** 3, 0), abs=1e-10)
    assert kgs.Solver().waves == []


def test_a_solver_tells_its_ground_state():
    """That of the harmonic oscillator has the energy M/2, and turns as e^{−it/2}."""
    solver = kgs.Solver(grid=64, length=16, origin=-8, c=np.inf, coupling=0, potential="x^2/2",
                        init_ground=3)
    assert solver.ground == pytest.approx((-0.5, 1.5, 0), abs=1e-9)
    assert solver.copy().ground == solver.ground and kgs.Solver().ground is None
    before = solver.psi
    solver.advance(1, tolerance=1e-9)
    assert solver.psi == pytest.approx(before * np.exp(1j * solver.ground.frequency), abs=1e-8)


def test_another_scheme_does_not_keep_the_chosen_step():
    changed, kept = (kgs.Solver(grid=64, c=100, scheme="filon4", tolerance=1e-7) for _ in range(2))
    for scheme in "filon4", "split6":
        changed.configure(scheme=scheme)
        changed.advance(0.3)
        kept.advance(0.3)
    assert abs(changed.psi - kept.psi).max() < 1e-7


def test_a_locale_with_a_decimal_comma_changes_nothing():
    if not shutil.which("localedef") or not Path("/usr/share/i18n/locales/de_DE").exists():
        pytest.skip("needs the sources of the locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./comma"], check=True)
    harness.kgs("-grid 16 -length 6.5 -c 1.5 -t_end 0")
    script = start("""import kgs, locale
locale.setlocale(locale.LC_NUMERIC, "comma")
solver = kgs.Solver(init_file="kgs-run/snapshot_000000.h5")
print(locale.str(solver.coordinates[0][8]))
""", LOCPATH=str(Path.cwd()))
    assert script.communicate(timeout=60)[0].splitlines()[-1] == "3,25"
