"""-damping_psi, -damping_z and -absorb."""

from pathlib import Path

import numpy as np
import pytest

from harness import SCHEMES, assert_same_results, diagnostics, distance, error_of, kgs, load

PACKET = "-grid 512 -length 100 -origin -50 -init_psi_abs 1e-3*exp(-x^2/16) -init_psi_arg 3*x"


@pytest.mark.parametrize("stepping", [
    "-scheme filon2", "-scheme filon4", "-scheme lobatto7", "-scheme split6", "-scheme strang",
    "-scheme tuned6", "-scheme limit -c 100", "-tolerance 1e-7 -damping_z 1"])
def test_mass_decays_exactly_and_is_called_no_error(stepping):
    done = kgs(f"-grid 64 -damping_psi 0.4 -t_end 3 {stepping}")
    rows = diagnostics("kgs-run")
    np.testing.assert_allclose(rows["mass"], rows["mass"][0] * np.exp(-0.8 * rows["t"]), rtol=1e-12)
    assert done.stderr == "" and "drift" not in done.stdout and "conserves" not in done.stdout


@pytest.mark.parametrize("gamma", [1, 2 * np.sqrt(5), 9])
def test_a_free_mode_is_a_damped_oscillator(gamma):
    """z_tt + γ z_t + 5 z = 0 for cos 2x: below, at and above critical damping."""
    kgs(f"-grid 16 -init_z cos(2*x) -damping_z {gamma} -tolerance 1e-8")
    flow = np.array([[0, 1], [-5, -gamma]]) / 2 ** 10
    small = sum(np.linalg.matrix_power(flow, n) / np.prod(range(1, n + 1)) for n in range(8))
    z, z_t = np.linalg.matrix_power(small, 2 ** 10)[:, 0]
    state = load("kgs-run")
    assert (state["z"][0], state["z_t"][0]) == pytest.approx((z, z_t), abs=1e-12)
    assert (state["scheme"], state["damping_z"]) == (b"tuned6", gamma)


@pytest.mark.parametrize("gamma", [0.5, 2, 2 * np.sqrt(2), 6])
@pytest.mark.parametrize("scheme, steps", [("split6", 12), ("tuned6", 10)])
def test_a_splitting_keeps_order_6_under_damping(scheme, steps, gamma):
    """The modes 0 and 1 are critical at γ = 2 and 2√2."""
    case = f"-grid 32 -scheme {scheme} -filter false -damping_z {gamma} -damping_psi 0.2"
    for name, count in dict(coarse=steps, fine=2 * steps, exact=200).items():
        kgs(f"{case} -steps {count} -output {name}")
    assert np.log2(distance("coarse", "exact") / distance("fine", "exact")) > 5.6


@pytest.mark.parametrize("stepping", [f"-dt 0.05 -scheme {name}" for name in SCHEMES]
                         + ["-tolerance 1e-6", "-dt 0.05 -dealias"])
def test_a_packet_does_not_come_back_round_the_box(stepping):
    done = kgs(f"{PACKET} -absorb 20 -absorb_rate 3 -t_end 40 {stepping}")
    rows = diagnostics("kgs-run")
    assert rows["mass"][rows["t"] < 3] == pytest.approx(rows["mass"][0], rel=1e-9)
    assert rows["mass"][-1] < 1e-6 * rows["mass"][0]
    assert done.stderr == "" and "drift" not in done.stdout


@pytest.mark.parametrize("ranks", [1, 3, 4])
def test_the_layers_have_the_profile_of_the_manual(ranks):
    """One step of the linear limit lies between two factors e^{−τσ/2}."""
    kgs("-grid 10,12,9 -length 5,6,9 -origin 1 -absorb 2,0,3 -scheme limit -t_end 0.1 -steps 1 "
        "-init_psi_re 1 -init_z 1", ranks=ranks)
    state = load("kgs-run")
    x1, x3 = state["x1"] - 1, state["x3"][:, None, None] - 1
    sigma = sum(20 / width * (np.maximum(0, width - np.minimum(x, length - x)) / width) ** 2
                for x, width, length in [(x1, 2, 5), (x3, 3, 9)])
    k3, k1 = (2 * np.pi * np.fft.fftfreq(n, length / n) for n, length in [(9, 9), (10, 5)])
    half, K = np.exp(-0.05 * sigma), k1 ** 2 + k3[:, None, None] ** 2
    psi, u = (half * np.fft.ifftn(np.exp(0.1j * symbol) * np.fft.fftn(half))
              for symbol in (-K / 2, 1 + K / 2))
    assert abs(state["psi"] - psi).max() < 1e-14
    assert abs(state["z"] - u.real).max() < 1e-14
    assert list(state["absorb"]) == [2, 0, 3]


@pytest.mark.parametrize("system", [
    "-scheme lobatto7", "-scheme tuned6 -z_mass 0", "-scheme tuned6 -c inf -z_mass 1 -cubic 1"])
def test_layers_are_of_second_order_also_where_the_fields_interact_in_them(system):
    case = f"-grid 32 -absorb 2 -absorb_rate 1 -t_end 0.5 {system}"
    for steps in 100, 200, 400:
        kgs(f"{case} -steps {steps} -output n{steps}")
    for field in "z", "psi":
        coarse, middle, fine = (load(f"n{steps}")[field] for steps in (100, 200, 400))
        order = np.log2(np.linalg.norm(coarse - middle) / np.linalg.norm(middle - fine))
        assert order == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("stepping", ["-damping_z 0.5 -tolerance 1e-6", "-dt 0.1"])
def test_a_dissipative_run_resumes_bit_for_bit(stepping):
    case = f"-grid 16,12 -absorb 1 -damping_psi 0.1 -snapshot_every 0.4 {stepping}"
    kgs(f"{case} -output whole", ranks=2)
    kgs(f"{case} -stop_after 3", ranks=2, code=75)
    kgs("-resume", ranks=2)
    assert_same_results("whole", "kgs-run")
    assert "-absorb 1,1" in Path("kgs-run/run.opts").read_text()


@pytest.mark.parametrize("options, words", [
    ("-damping_z 1", "filon4 cannot take -damping_z; use one of split6, tuned6"),
    ("-damping_psi 1 -scheme ua2", "one of filon2, filon4, lobatto7, split6"),
    ("-damping_psi -1", "zero or more"), ("-absorb 4", "would fill the axis x1"),
    ("-absorb 1e-3", "thinner than a cell"), ("-absorb 1,1", "the grid has 1 axis")])
def test_bad_dissipation_is_refused(options, words):
    assert words in error_of(options)


@pytest.mark.parametrize("options, words", [
    ("-scheme split6 -damping_z 300", "use -dt 0.0063"), ("-absorb_rate 1", "without -absorb"),
    ("-damping_z 1 -c 1e4 -tolerance 1e-6", "2.0e+07 steps")])
def test_doubtful_dissipation_is_warned_of(options, words):
    assert words in kgs(f"{options} -dry_run").stderr
