"""Ground states, and the other initial states in the wider system."""

import re

import numpy as np
import pytest

from harness import assert_same_results, diagnostics, error_of, kgs, load

QUICK = "-overwrite -fft_plan estimate -t_end 0"
CONDENSATE = "-c inf -coupling 0"


def box(points, length, dim=1):
    return f"{QUICK} -grid {','.join([str(points)] * dim)} -length {length} -origin {-length / 2}"


def figures(done):
    """The frequency, energy and residual of the summary."""
    line = re.search(r"ground +frequency (.*), energy (.*), residual (.*)", done.stdout)
    return [float(word) for word in line.groups()]


@pytest.mark.parametrize("ranks",
                         [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 3, 4))])
@pytest.mark.parametrize("system, mass, energy, frequency", [
    (f"{CONDENSATE} -cubic 100", 1, 2.86792041, -3.71321560),
    ("-c 1", 30, 33.88055805, -0.70715786)])
def test_in_a_3d_trap_the_figures_are_those_of_the_model(system, mass, energy, frequency, ranks):
    done = kgs(f"{box(48, 14, 3)} {system} -potential r^2/2 -init_ground {mass}", ranks=ranks)
    assert figures(done) == pytest.approx([frequency, energy, 0], rel=1e-9, abs=6e-9)
    row, = diagnostics("kgs-run")
    assert (row["mass"], row["energy"]) == pytest.approx((mass, energy), abs=5e-9)
    assert done.stderr == ""


@pytest.mark.slow
@pytest.mark.parametrize("start, ranks", [("-init_waves frequency=0.6922286849", 3),
                                          ("-init_waves mass=25.9148402", 2),
                                          ("-init_ground 25.9148402", 4)])
def test_the_schrodinger_newton_soliton_is_that_of_a_radial_solver(start, ranks):
    done = kgs(f"{box(96, 40, 3)} -c inf -z_mass 0 -isolated {start}", ranks=ranks, timeout=900)
    row, = diagnostics("kgs-run")
    assert (row["mass"], row["max_psi"]) == pytest.approx((25.9148402, 1), abs=5e-8)
    frequency = float(re.findall(r"frequency ([\d.]+)", done.stdout)[-1])
    assert frequency == pytest.approx(0.6922286849, abs=3e-9) and done.stderr == ""


def test_the_well_that_an_attraction_picks_does_not_depend_on_the_ranks():
    """Either well of the two would do. On 4 ranks, one has no plane."""
    run = (f"{QUICK} -grid 96,9 -length 12,1 -origin -6,0 {CONDENSATE} -cubic -1 -init_ground 1 "
           "-potential (x^2-4)^2/4")
    for ranks in (1, 4):
        kgs(f"{run} -output {ranks}", ranks=ranks)
    one = load("1")
    np.testing.assert_allclose(load("4")["psi"], one["psi"], atol=1e-9)
    density = abs(one["psi"][0]) ** 2
    assert abs(np.average(one["x1"], weights=density)) > 1.5


def test_in_a_channel_a_soliton_lies_in_the_middle_and_a_repulsive_state_fills_it():
    run = f"{QUICK} -grid 48,192 -length 12,48 -origin -6,0 {CONDENSATE} -potential x^2/2"
    assert kgs(f"{run} -cubic -1 -init_ground 2.5").stderr == ""
    end = load("kgs-run")
    assert end["x2"][abs(end["psi"][:, 24]).argmax()] == 24
    assert kgs(f"{run} -cubic 1 -init_ground 2.5").stderr == ""
    assert np.ptp(load("kgs-run")["psi_re"], axis=0).max() < 1e-8


def test_a_kicked_ground_state_swings_in_its_trap_and_resumes_bit_for_bit():
    """By Kohn's theorem, whatever the forces between its parts."""
    run = ("-fft_plan estimate -grid 192 -length 24 -origin -12 -c inf -z_mass 1 -cubic 5 "
           "-potential x^2/2 -init_ground 2 -init_psi_arg 0.7*x -t_end 2 -steps 50 -scheme tuned6")
    assert kgs(f"{run} -output whole").stderr == ""
    end = load("whole")
    centre = np.average(end["x1"], weights=abs(end["psi"]) ** 2)
    assert centre == pytest.approx(0.7 * np.sin(2), abs=1e-8)
    kgs(f"{run} -stop_after 7", code=75)
    assert "residual" not in kgs("-resume").stdout
    assert_same_results("whole", "kgs-run")


def test_a_collapse_and_a_negative_dispersion_are_refused():
    assert "contracts to the grid" in error_of(
        f"{box(32, 8, 2)} {CONDENSATE} -cubic -1 -potential r^2/2 -init_ground 7", ranks=2)
    assert "positive -dispersion" in error_of("-dry_run -dispersion -1 -init_ground 1")


@pytest.mark.parametrize("options, warns", [
    (f"{box(64, 6)} -potential x^2/2", True),
    (f"{box(64, 6)} -potential 3*sin(pi*x/3)^2", False),
    (f"{box(64, 12)}", True),
    (f"{box(64, 12)} -coupling -1", False)])
def test_a_state_that_the_box_cuts_off_gets_a_warning_and_a_periodic_one_none(options, warns):
    assert ("on the faces of the box" in kgs(f"{options} -init_ground 1").stderr) == warns


@pytest.mark.parametrize("start", ["-init smooth", "-init rough -init_regularity 6",
                                   "-init gaussian", "-init_waves mass=2", "-init_ground 2"])
def test_every_start_and_a_formula_on_it_serve_no_mass_and_an_infinite_c(start):
    """At c = ∞, z solves its equation. At a finite c it lacks its mean, and z_t has the
    frequency cm."""
    run = f"{box(256, 32)} {start} -init_psi_abs 2*psi_abs"
    kgs(f"{run} -c inf -z_mass 0.5 -output instant")
    kgs(f"{run} -c 3 -z_mass 0 -output massless")
    instant, massless = load("instant"), load("massless")
    K = (np.fft.fftfreq(256, 32 / 256) * 2 * np.pi) ** 2
    well = np.fft.ifft(np.fft.fft(abs(instant["psi"]) ** 2) / (0.25 + K)).real
    np.testing.assert_allclose(instant["z"], well, atol=1e-11)
    assert abs(massless["z"].mean()) < 1e-14 < massless["z"].std()
    if "-init " in start:
        np.testing.assert_allclose(massless["psi"], instant["psi"], atol=1e-13)
    else:
        assert diagnostics("massless")["mass"][0] == pytest.approx(8)
    assert ("rough" in start) == (abs(massless["z_t"]).max() > 1e-13)
