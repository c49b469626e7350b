"""What -tolerance must notice although the bulk of the state does not show it."""

import numpy as np
import pytest

from harness import diagnostics, kgs, load
from kgs import Solver
from kgs.study.stretches import added_error

CONDENSATE = dict(c=np.inf, coupling=0)


@pytest.mark.parametrize("barrier", ["20*exp(-x^2/4)", "0.5*exp(-x^2)"])
def test_a_packet_that_meets_a_barrier_after_a_long_free_flight(barrier):
    """The equation is linear, so its matrix gives the exact solution."""
    case = dict(CONDENSATE, grid=768, length=256, origin=-128, potential=barrier, t_end=80,
                init_psi_abs="exp(-(x+70)^2/50)", init_psi_arg="x")
    x, k = np.arange(768) / 3 - 128, 2 * np.pi * np.fft.fftfreq(768, 1 / 3)
    V = eval(barrier.replace("^", "**"), dict(exp=np.exp, x=x))
    T = np.fft.ifft(k ** 2 / 2).real[np.subtract.outer(np.arange(768), np.arange(768))]
    energies, states = np.linalg.eigh(T + np.diag(V))
    for tolerance in 1e-6, 1e-8, 1e-10:
        with Solver(**case, tolerance=tolerance) as solver:
            exact = states @ (np.exp(-80j * energies) * (states.T @ solver.psi))
            solver.solve()
            assert np.linalg.norm(solver.psi - exact) < 80 * tolerance * np.linalg.norm(exact)


@pytest.mark.parametrize("tolerance", [1e-5, 1e-7, 1e-9])
@pytest.mark.parametrize("case", [
    dict(CONDENSATE, cubic=0.3, t_end=36, init_psi_abs="exp(-(abs(x)-60)^2/50)",
         init_psi_arg="-2*abs(x)"),
    dict(c=1, t_end=40, init_z="2*exp(-x^2/16)", init_psi_abs="1e-3*exp(-(x+70)^2/32)",
         init_psi_arg="2*x")], ids=["two packets", "a packet and a wave of z"])
def test_waves_that_meet_after_a_long_free_flight(case, tolerance):
    added = added_error(dict(case, grid=1024, length=240, origin=-120, tolerance=tolerance))
    assert added.error < 2


@pytest.mark.parametrize("system", [dict(CONDENSATE, cubic=1), dict(c=2, cubic=-0.5),
                                    dict(c=np.inf, z_mass=1, coupling=30)], ids=str)
@pytest.mark.parametrize("size", [1e-5, 1e-6, 1e-7])
def test_a_faint_ripple_keeps_the_shift_that_the_density_gives_its_frequency(system, size):
    ripple = dict(grid=128, init_psi_re=f"1+{size}*cos(30*x)", t_end=5, tolerance=1e-7)
    assert added_error({**system, **ripple}).error < 2


def test_periods_are_met_at_jumps_of_the_potential():
    kgs("-grid 64 -length 16 -origin -8 -c inf -coupling 0 -init_psi_abs exp(-x^2/2) -t_end 3 "
        "-potential x^2/2+0.5*x*(mod(t,1)<0.5) -tolerance 1e-8 -snapshot_every 1.5 "
        "-diagnostics_every 0.25")
    assert list(diagnostics("kgs-run")["t"]) == [n / 4 for n in range(13)]


def test_a_moving_edge_jumps_at_one_point_after_another():
    case = ("-grid 128 -length 20 -origin -10 -c inf -coupling 0 -init_psi_abs exp(-x^2/2) "
            "-potential x^2/2+(abs(x-t)<1) -t_end 0.5")
    kgs(f"{case} -tolerance 1e-3")
    kgs(f"{case} -scheme filon2 -steps 5000 -output exact")
    assert abs(load("kgs-run")["psi"] - load("exact")["psi"]).max() < 1e-3


def test_a_potential_need_be_finite_only_where_the_run_is():
    """The factors e^{5t} and e^{−5x} of the first overflow and underflow."""
    case = dict(CONDENSATE, grid=256, length=30, origin=142, init_psi_abs="exp(-(x-152)^2/2)",
                scheme="tuned6", dt=0.02)
    ends = []
    for potential in "exp(5*(t-x-2))", "max(0,exp(5*(t-x-2)))":
        with Solver(**case, potential=potential) as solver:
            solver.update(t=141)
            solver.advance(1.5)
            solver.save(f"late{len(ends)}.h5")
            ends.append(solver.psi)
    assert abs(ends[0] - ends[1]).max() < 1e-12
    kgs("-init_file late0.h5 -potential x/t -t_end 143")
    assert load("kgs-run")["t"] == 143
