"""-tolerance: the error that it gives, its resumes, and its limits."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import DATA, assert_same_results, contents, diagnostics, error_of, kgs, load, snapshots
from kgs import RunError, Solver

COLLAPSE = "-grid 2048 -length 20 -origin -10 -init_psi_abs 60*exp(-x^2) -t_end 3"
ROUGH = "-grid 4096 -init rough -init_regularity 1"
EXACT = "-scheme split6 -filter false -output exact"


def relative_error(found, exact):
    """In H¹ and in 1D: the larger of those of u and ψ, each over its own norm."""
    def weighted(state):
        points, c = len(state["z"]), state["c"]
        K = (2 * np.pi / state["length"] * np.fft.fftfreq(points, 1 / points)) ** 2
        u = np.fft.fft(state["z"]) - 1j * np.fft.fft(state["z_t"]) / (c * np.sqrt(c * c + K))
        return np.array([u, np.fft.fft(state["psi"])]) * np.sqrt(1 + K)
    found, exact = weighted(load(found)), weighted(load(exact))
    return (np.linalg.norm(found - exact, axis=1) / np.linalg.norm(exact, axis=1)).max()


def steps(folder="kgs-run"):
    return diagnostics(folder)["step"][-1]


@pytest.mark.parametrize("c, scheme, chosen", [
    (1, "", "tuned6"), (100, "", "lobatto7"),
    (10, "", "tuned6 lobatto7"),  # which cost the same there, to 3%
    (10000, "", "lobatto7"),
    (1, "-scheme filon2", "filon2"), (10, "-scheme filon4", "filon4"),
    (100, "-scheme split6", "split6"), (10, "-scheme tuned6", "tuned6")])
def test_the_error_is_within_the_tolerance(c, scheme, chosen):
    assert kgs(f"-grid 64 -c {c} -tolerance 1e-7 {scheme}").stderr == ""
    assert relative_error("kgs-run", DATA / f"reference/smooth_1d/exact_c{c}.h5") < 1e-7
    assert load("kgs-run")["scheme"].decode() in chosen.split()


@pytest.mark.parametrize("case, t_end, tolerance, exact_dt", [
    pytest.param("-grid 256 -length 40 -origin -20 -init_z exp(-x^2) -init_psi_re 1e-6*exp(-x^2)",
                 10, 1e-6, 0.01, id="a faint psi"),
    pytest.param("-grid 1024 -length 200 -origin -100 -init_z 2*exp(-x^2/16) "
                 "-init_psi_abs 1e-3*exp(-(x+70)^2/16) -init_psi_arg 5*x",
                 20, 1e-6, 0.02, id="a fast packet that meets a well late"),
    pytest.param("-grid 256 -init_z 0.01*cos(60*x) -init_psi_re 1",
                 1, 1e-8, 2e-4, id="a ripple that the filter would hide"),
    pytest.param("-grid 256 -length 4*pi -init_psi_re 1+0.5*cos(x/2)",
                 3.5, 1e-5, 0.005, id="an error that grows within a step")])
def test_each_field_ends_within_five_tolerances_of_its_own_norm(case, t_end, tolerance, exact_dt):
    assert kgs(f"{case} -t_end {t_end} -tolerance {tolerance}").stderr == ""
    kgs(f"{case} -t_end {t_end} {EXACT} -dt {exact_dt}")
    assert relative_error("kgs-run", "exact") < 5 * tolerance * t_end


@pytest.mark.parametrize("tolerance, within", [(1e-4, 5e-3), (1e-6, 5e-4)])
def test_a_seed_below_the_tolerance_still_grows_at_its_rate(tolerance, within):
    kgs("-grid 256 -length 8*pi -c 10 -init_z 1 -init_psi_re 10+1e-5*cos(1.5*x) -t_end 14 "
        f"-tolerance {tolerance}")
    assert diagnostics("kgs-run")["max_psi"][-1] == pytest.approx(14.1741, rel=within)


def test_an_instability_grows_from_noise_in_2d():
    case = "-grid 48,48 -length 4*pi -c 10 -init_z 1 -init_psi_re 10+1e-5*noise(1) -t_end 16.2"
    kgs(f"{case} -scheme tuned6 -dt 0.02 -output exact")
    height = diagnostics("exact")["max_psi"][-1]
    assert height > 13
    for tolerance, within in (1e-4, 5e-3), (1e-6, 5e-4):
        kgs(f"{case} -tolerance {tolerance} -overwrite")
        assert diagnostics("kgs-run")["max_psi"][-1] == pytest.approx(height, rel=within)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-6, 1e-8])
def test_layers_take_the_right_mass_and_the_grid_is_not_blamed(tolerance):
    assert kgs("-grid 512 -length 60 -origin -30 -absorb 10 -init_psi_abs 0.1*exp(-x^2/4) "
               f"-init_psi_arg 5*x -t_end 5 -tolerance {tolerance}").stderr == ""
    assert diagnostics("kgs-run")["mass"][-1] == pytest.approx(0.0166021, rel=1e-3)


def test_layers_leave_the_interior_right():
    case = "-grid 512 -length 40 -origin -20 -c 10 -init_z exp(-x^2)*cos(4*x) -absorb 5 -t_end 10"
    inside = abs(np.arange(512) * 40 / 512 - 20) < 15
    kgs(f"{case} -scheme filon2 -dt 5e-4 -output exact")  # with ψ = 0 only the layers have an error
    exact = load("exact")["z"][inside]
    for tolerance in 1e-4, 1e-6, 1e-8:
        assert kgs(f"{case} -tolerance {tolerance} -overwrite").stderr == ""
        assert abs(load("kgs-run")["z"][inside] - exact).max() < 1e-3 * abs(exact).max()


@pytest.mark.parametrize("system", ["-c 1", "-c 50 -z_mass 1", "-c inf -z_mass 1"])
def test_a_short_pulse_late_in_a_quiet_run_is_not_stepped_over(system):
    """With so faint a ψ, a potential of t alone only turns the phase, by its integral."""
    kgs(f"{system} -grid 16 -init_psi_re 1e-6 -potential 20*exp(-((t-87.3)/0.02)^2) -t_end 100 "
        "-tolerance 1e-8")
    assert abs(load("kgs-run")["psi"] / 1e-6 - np.exp(-0.4j * np.sqrt(np.pi))).max() < 5e-6


def test_it_goes_below_the_plateau_only_when_it_must():
    kgs("-grid 64 -c 30 -scheme split6 -dt 5e-4 -output exact")
    for tolerance, below in (1e-6, False), (1e-10, True):
        kgs(f"-grid 64 -c 30 -tolerance {tolerance} -overwrite")
        assert relative_error("kgs-run", "exact") < tolerance
        assert (30 ** 2 / steps() < 16) == below


@pytest.mark.parametrize("grid", ["4096", "1009", "67,61"])
def test_round_off_is_not_taken_for_a_plateau(grid):
    assert kgs(f"-grid {grid} -c 1e4 -tolerance 1e-9 -fft_plan estimate").stderr == ""
    assert steps() < 50


@pytest.mark.slow
def test_a_collapse_that_the_default_step_misses_is_right():
    kgs(f"{COLLAPSE} -tolerance 1e-8")
    kgs(f"{COLLAPSE} -scheme filon4 -dt 5e-5 -output exact")
    assert relative_error("kgs-run", "exact") < 1e-4


def test_an_instability_that_grows_between_long_steps_is_caught():
    """A ripple grows for 50 time units, and then focuses within a few."""
    case = "-grid 128 -length 12 -init_psi_re 0.5+1e-4*cos(2*pi*x/12) -init_z 0.25 -t_end 62"
    kgs(f"{case} -tolerance 1e-7")
    rows = diagnostics("kgs-run")
    assert rows["max_psi"].max() > 1
    assert abs(rows["energy"] / rows["energy"][0] - 1).max() < 1e-7 * 62


def test_a_scheme_that_cannot_take_a_file_s_tolerance_replaces_it():
    Path("case").write_text("-grid 32\n-tolerance 1e-6\n")
    assert "the -tolerance of case" in kgs("-options_file case -scheme UA2").stderr
    assert steps() == 100


def test_snapshots_land_on_their_times_and_dt_is_a_bound():
    log = kgs("-grid 32 -tolerance 1e-4 -snapshot_every 0.3 -dt 0.04").stdout
    assert [load(path)["t"] for path in snapshots("kgs-run")] == [0, 0.3, 0.6, 3 * 0.3, 1]
    assert 0.03 < np.diff(diagnostics("kgs-run")["t"]).max() <= 0.04
    assert re.search(r"100%  step 27  t = 1  dt = 0\.0333 ", log)


def test_a_period_that_is_given_is_met_and_changes_no_step():
    case = "-c 10 -tolerance 1e-6 -t_end 40"
    kgs(f"{case} -output unwatched")
    kgs(f"{case} -probes 0 -series_every 0.05")
    series = np.genfromtxt("kgs-run/series.csv", delimiter=",", names=True)
    assert series["t"] == pytest.approx(0.05 * np.arange(801), abs=1e-12)
    assert np.array_equal(load("kgs-run")["psi"], load("unwatched")["psi"])


def test_neither_a_step_nor_a_scheme_is_recorded_unless_given():
    kgs("-grid 32 -tolerance 1e-6")
    assert not re.search("-dt|-scheme", Path("kgs-run/run.opts").read_text())
    kgs("-options_file kgs-run/run.opts -output again")
    assert_same_results("kgs-run", "again")


@pytest.mark.parametrize("case, stops", [
    ("-grid 12,10 -c 6 -tolerance 1e-5 -t_end 1.1 -snapshot_every 0.4", [1] * 8),
    ("-grid 128 -init_psi_re 6+cos(x) -t_end 6 -c 5 -tolerance 1e-7", [37, 91, 1, 50])])
def test_it_resumes_bit_for_bit_from_any_step(case, stops):
    kgs(f"{case} -output whole")
    for count in stops:
        kgs(f"{case} -resume -stop_after {count}", code=75)
    kgs("-resume")
    assert_same_results("whole", "kgs-run")


def test_a_checkpoint_of_0_2_0_with_split6_s_kick_pending_goes_on_within_its_tolerance():
    """The smooth datum at c = 1 under -tolerance 1e-8, stopped after 3 steps."""
    shutil.copytree(DATA / "split6_pending", "kgs-run")
    assert kgs("-resume").stderr == ""
    assert load("kgs-run")["scheme"].decode() == "tuned6"
    assert relative_error("kgs-run", DATA / "reference/smooth_1d/exact_c1.h5") < 1e-8


def test_the_ranks_do_not_change_the_choices():
    for ranks in 1, 3, 4:
        kgs(f"-grid 24,9 -c 4 -tolerance 1e-7 -t_end 2 -output on{ranks}", ranks=ranks)
        assert np.array_equal(diagnostics(f"on{ranks}")["t"], diagnostics("on1")["t"])
        assert abs(load(f"on{ranks}")["psi"] - load("on1")["psi"]).max() < 1e-12


def test_a_resume_may_take_up_a_tolerance_change_it_and_drop_it():
    kgs("-grid 64 -scheme lobatto7 -steps 100 -stop_after 10", code=75)
    kgs("-resume -tolerance 1e-7 -stop_after 2", code=75)
    kgs("-resume -tolerance 1e-9 -scheme split6 -stop_after 2", code=75)
    kgs("-resume -steps 50")
    assert "-tolerance" not in Path("kgs-run/run.opts").read_text()
    assert relative_error("kgs-run", DATA / "reference/smooth_1d/exact_c1.h5") < 1e-7


def test_another_scheme_does_not_keep_the_step_of_a_checkpoint_at_the_start():
    Path("kgs-run").mkdir()
    Path("kgs-run/STOP").touch()
    kgs("-grid 64 -c 100 -scheme lobatto7 -tolerance 1e-5 -resume", code=75)
    Path("kgs-run/STOP").unlink()
    kgs("-resume -scheme split6")
    assert relative_error("kgs-run", DATA / "reference/smooth_1d/exact_c100.h5") < 1e-5


@pytest.mark.parametrize("options, words", [
    ("-tolerance 1e-6 -steps 5", "cannot both be given"), ("-tolerance 0", "from 1e-14 to 1"),
    ("-tolerance 1e-6 -scheme ua2", "one of filon2, filon4, lobatto7, split6"),
    ("-grid 32 -c 1e8 -damping_z 1 -t_end 1e4 -tolerance 1e-6", "-damping_z"),
    ("-grid 32 -init_z cos(x) -init_psi_re 1e-3 -scheme filon2 -t_end 1e6 -tolerance 1e-11",
     "the run is too long"),
    (f"{ROUGH} -tolerance 1e-10", "out of reach at t = 0: the solution is rough")])
def test_what_cannot_be_had_is_refused_before_a_file_is_made(options, words):
    assert words in error_of(options)
    assert contents(".") == {}


def test_a_carrier_that_damping_must_resolve_is_named_and_no_tolerance_above_1_is_advised():
    message = error_of("-grid 64 -c 1e8 -damping_z 1 -tolerance 1")
    assert "-damping_z" in message and "larger -tolerance" not in message


def test_a_later_advance_that_is_out_of_reach_gives_the_solver_s_own_time():
    with Solver(grid=32) as solver:
        solver.advance(0.5, dt=0.05)
        with pytest.raises(RunError, match=r"at t = 0\.5\b"):
            solver.advance(1e12, tolerance=1e-8)


def test_a_run_that_falls_out_of_reach_keeps_a_checkpoint():
    kgs(f"{ROUGH} -steps 100 -stop_after 1", code=75)
    assert "-resume" in error_of("-resume -tolerance 1e-10", code=1)
    kgs("-resume -steps 10")


def test_round_off_above_the_tolerance_is_told_once():
    [warning] = kgs("-grid 64 -tolerance 1e-14").stderr.splitlines()
    assert "round-off" in warning and steps() < 1000


def test_dealiasing_is_not_taken_for_round_off():
    """What it cuts off at every step must either not shorten the step, or be named."""
    kgs("-grid 32 -tolerance 1e-11 -output plain")
    warnings = kgs("-grid 32 -tolerance 1e-11 -dealias").stderr
    assert "round-off" not in warnings
    assert steps() < 2 * steps("plain") or "-dealias" in warnings


def test_a_state_of_zeros_takes_one_step():
    kgs("-init zero -tolerance 1e-8 -c 100")
    assert steps() == 1
