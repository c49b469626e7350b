"""The wider system against mathematics: reference files, orders, invariants and exact solutions."""

import os
import subprocess
import sys

import numpy as np
import pytest

from harness import DATA, ROOT, error_of, kgs, launcher, load
from kgs import Solver

REFERENCES = sorted(path for path in (DATA / "reference" / "wider").glob("*/*.h5")
                    if path.name != "start.h5")


def test_no_reference_file_is_missing():
    assert len(REFERENCES) == 41


@pytest.mark.parametrize("due", REFERENCES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_three_steps_match_the_reference_model(tmp_path, due):
    kgs("-t_end 1.5 -steps 3 -fft_plan estimate -scheme", due.stem, "-output", tmp_path,
        "-options_file", due.parent / "system.opts", "-init_file", due.parent / "start.h5")
    found, due = load(tmp_path), load(due)
    for name, scale in ("z", 1), ("z_t", abs(due["z_t"]).max()), ("psi", 1):
        assert abs(found[name] - due[name]).max() < 1e-11 * scale, name


@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_the_references_in_2d_and_3d_are_matched_on_more_ranks_and_threads(ranks):
    """One launch for all files, since a launch takes longer than their steps."""
    script = """
import sys, h5py, kgs, numpy as np
from pathlib import Path
from mpi4py import MPI
for due in map(Path, sys.argv[1:]):
    with kgs.Solver(options_file=due.parent / "system.opts", init_file=due.parent / "start.h5",
                    scheme=due.stem, t_end=1.5, steps=3, fft_plan="estimate",
                    threads=1 + MPI.COMM_WORLD.size % 2, comm=MPI.COMM_WORLD) as solver:
        solver.solve()
        with h5py.File(due) as file:
            exact = file["z"][...], file["z_t"][...], file["psi_re"][...] + 1j * file["psi_im"][...]
        for found, whole, scale in zip((solver.z, solver.z_t, solver.psi), exact,
                                       (1, abs(exact[1]).max(), 1)):
            planes = [part for part in MPI.COMM_WORLD.allgather(found) if part.size]
            assert abs(np.concatenate(planes) - whole).max() < 1e-11 * scale, due
"""
    subprocess.run([*launcher(ranks), sys.executable, "-m", "mpi4py", "-c", script, *REFERENCES],
                   env={**os.environ, "PYTHONPATH": str(ROOT / "tools")}, check=True, timeout=200)


START = dict(grid=64, init_psi_re="1+0.3*cos(x)", init_psi_im="0.4*sin(2*x)", fft_plan="estimate")
WAVE = dict(init_z="0.3*cos(x+1)", init_z_t="0.2*sin(2*x)")
SYSTEMS = {
    "yukawa": dict(c=2, z_mass=0.8, coupling=1.5, **WAVE),
    "massless": dict(c=2, z_mass=0, **WAVE),
    "zakharov": dict(c=2, dispersion=1, z_mass=0, coupling=0, coupling_gradient=0.2, **WAVE),
    "cubic": dict(c=1.5, cubic=0.7, **WAVE),
    "potential": dict(c=1.5, potential="cos(x)", **WAVE),
    "fractional z": dict(c=1.5, power_z=0.6, **WAVE),
    "fractional psi": dict(c=1.5, power_psi=0.75, **WAVE),
    "instant": dict(c=np.inf, z_mass=1, coupling=-2, cubic=0.5, potential="sin(x)"),
    "poisson": dict(c=np.inf, z_mass=0),
    "gross-pitaevskii": dict(c=np.inf, coupling=0, cubic=1, potential="cos(x)"),
    "linear": dict(c=np.inf, coupling=0, potential="3*cos(x)"),
}
DRIVEN = {"driven": dict(c=1.5, cubic=0.3, potential="cos(x-2*t)+t*sin(x)", **WAVE),
          "driven instant": dict(c=np.inf, z_mass=1, potential="cos(x)*sin(3*t)")}
ORDERS = dict(filon2=(2, 2), filon4=(4, 2), lobatto7=(4, 2), split6=(6, 4), tuned6=(6, 4))


def end_of(system, scheme, steps):
    with Solver(**{**START, "grid": 32}, **system, scheme=scheme, steps=steps, t_end=4,
                filter=False) as solver:
        solver.solve()
        return np.array([solver.z, solver.psi])


@pytest.mark.parametrize("name", [*SYSTEMS, *DRIVEN])
def test_every_scheme_has_its_order(name):
    """At order 6 the next terms still add to the slope when round-off is reached."""
    system = {**SYSTEMS, **DRIVEN}[name]
    exact = end_of(system, "tuned6", 600)
    for scheme, orders in ORDERS.items():
        order = orders["power_psi" in system]
        steps = dict(split6=25, tuned6=25).get(scheme, 200) * (4 if orders[0] > order == 4 else 1)
        coarse, fine = (abs(end_of(system, scheme, n) - exact).max() for n in (steps, 2 * steps))
        slope = np.log2(coarse / fine)
        assert order - 0.3 < slope < (np.inf if order == 6 else order + 0.3), scheme


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("scheme, dt", [("lobatto7", 0.04), ("tuned6", 0.08)])
def test_long_runs_keep_the_mass_and_the_energy(name, scheme, dt):
    with Solver(**START, **SYSTEMS[name], scheme=scheme, dt=dt) as solver:
        seen = [solver.invariants()]
        for _ in range(100):
            solver.advance(2)
            seen.append(solver.invariants())
    drift = np.array([abs(now.energy - seen[0].energy) for now in seen])
    assert abs(seen[-1].mass / seen[0].mass - 1) < 1e-11
    assert drift.max() < 1e-6 * seen[0].mass
    assert drift[50:].max() < 4 * drift[:50].max()  # it follows the solution, which is not steady
    if "potential" not in SYSTEMS[name]:
        assert abs(seen[-1].momentum[0] - seen[0].momentum[0]) < 1e-8


@pytest.mark.parametrize("losses", [{}, dict(damping_psi=0.3, absorb=1.5, absorb_rate=1)])
def test_a_derived_z_t_is_the_rate_of_z(losses):
    with Solver(**START, **SYSTEMS["instant"], **losses, scheme="tuned6", dt=1e-5) as solver:
        before = solver.z
        solver.advance(1e-4)
        rate = solver.z_t
        solver.advance(1e-4)
        assert abs((solver.z - before) / 2e-4 - rate).max() < 1e-6 * abs(rate).max()


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_an_isolated_gaussian_has_the_field_of_free_space(dim):
    """Outside the matter, −Δz = ρ has the field of a point with its mass. D is 12."""
    with Solver(grid=[64] * dim, length=24, origin=-12, c=np.inf, z_mass=0, isolated=True,
                init_psi_abs="exp(-r^2/2)", fft_plan="estimate") as solver:
        r = np.sqrt(sum(x ** 2 for x in solver.coordinates))
        z = solver.z[(r > 4.5) & (r < 6)] / np.pi ** (dim / 2)
        r = r[(r > 4.5) & (r < 6)]
    green = {1: (12 - r) / 2, 2: np.log(12 / r) / (2 * np.pi), 3: 1 / (4 * np.pi * r)}[dim]
    assert abs(z - green).max() < 1e-8


def test_a_pulse_late_in_a_quiet_run_turns_the_phase_by_its_area():
    """V is uniform, so only ∫ V dt = 1 acts. A jump does likewise."""
    for potential in ("exp(-((t-73.1)/0.002)^2)/(0.002*sqrt(pi))", "100*(t>73.1)*(t<73.11)",
                      "(t>90)/10"):
        with Solver(grid=8, c=np.inf, coupling=0, init_psi_re=1, potential=potential, t_end=100,
                    tolerance=1e-8) as solver:
            solver.solve()
            assert abs(solver.psi - np.exp(-1j)).max() < 1e-6 and solver.steps < 200, potential


def test_jumps_of_the_potential_are_crossed_without_a_warning():
    case = "-grid 64 -potential sign(sin(5*t))*cos(x) -t_end 2"
    assert kgs(f"{case} -tolerance 1e-8").stderr == ""
    psi = load("kgs-run")["psi"]
    with Solver(grid=64) as start:
        state = dict(z=start.z, z_t=start.z_t, psi=start.psi)
    for sign, duration in zip([1, -1, 1, -1], np.diff([*np.arange(4) * np.pi / 5, 2])):
        with Solver(grid=64, potential=f"{sign}*cos(x)", scheme="tuned6") as solver:
            solver.set(**state)
            solver.advance(duration, dt=0.01)
            state = dict(z=solver.z, z_t=solver.z_t, psi=solver.psi)
    assert abs(psi - state["psi"]).max() < 2e-8


@pytest.mark.parametrize("options, words", [
    ("-potential sqrt(0.5-t)*cos(x) -tolerance 1e-6", "is not finite just after t = 0.5"),
    ("-potential sqrt(0.5-t)*cos(x) -dt 0.1", "check that -potential stays finite"),
    ("-potential cos(x)/(t-0.51) -tolerance 1e-6", "at t = 0.51: -potential is not smooth")])
def test_a_potential_that_breaks_down_later_is_named(options, words):
    assert words in error_of(f"-grid 32 {options}", code=1)


@pytest.mark.parametrize("place", [-1.4, 0.9])
def test_a_narrow_pulse_that_does_not_separate_is_not_stepped_over(place):
    case = dict(grid=1024, length=128, origin=-64, init_psi_abs="exp(-x^2/4)", t_end=0.6,
                potential=f"5*exp(-((x-({place})-t/10)/0.35)^2-((t-0.43)/0.003)^2)")
    with Solver(**case, tolerance=1e-6) as run, Solver(**case, scheme="filon4", dt=1e-3) as exact:
        run.solve()
        exact.solve()
        assert abs(run.psi - exact.psi).max() < 1e-6
