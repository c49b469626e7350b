"""The examples show what they say, and the commands of docs/experiments.md do."""

import os
import re
import subprocess

import numpy as np
import pytest

from harness import PROGRAM, ROOT, diagnostics, kgs, load, snapshots

PAGE = (ROOT / "docs" / "experiments.md").read_text()


def example(name, options="", **how):
    done = kgs(f"{options} -output out -options_file", ROOT / "jobs" / f"{name}.opts", **how)
    assert done.stderr == ""


def run_block(word):
    script, = (block for block in re.findall(r"```sh\n(.*?)```", PAGE, re.S) if word in block)
    done = subprocess.run(["bash", "-euc", script], capture_output=True, text=True, timeout=120,
                          env={**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"})
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_with_layers_the_collision_leaves_the_mass_of_open_space():
    example("colliding_solitons_1d", "-absorb 25 -t_end 400 -snapshot_every 400")
    end = load("out")
    x = end["x1"]
    assert np.sum(abs(end["psi"][abs(x) < 10]) ** 2) * (x[1] - x[0]) == pytest.approx(
        6.0405, abs=0.001)


def test_the_damped_soliton_fades_and_slows():
    example("damped_soliton_1d", "-snapshot_every 50")
    rows = diagnostics("out")
    np.testing.assert_allclose(rows["mass"], 6 * np.exp(-0.01 * rows["t"]), rtol=1e-10)
    places = [state["x1"][state["z"].argmax()] for state in map(load, snapshots("out"))]
    speeds = np.diff(places) / 50
    assert 0.8 > speeds[0] > speeds[1] > speeds[2] > 0


@pytest.mark.slow
def test_the_3d_wave_breathes_at_its_probe():
    example("breathing_wave_3d", ranks=2, timeout=900)
    series = np.genfromtxt("out/series.csv", delimiter=",", names=True)
    height = np.hypot(series["psi_re_1"], series["psi_im_1"])
    crests = series["t"][1:-1][(height[1:-1] > height[:-2]) & (height[1:-1] > height[2:])]
    assert np.diff(crests) == pytest.approx([9.5, 9.5], abs=0.3)
    assert height.max() > 1.3 * height.min()


def test_the_manual_prints_the_figures_that_it_shows():
    pattern = r"wave \d +frequency ([\d.]+), mass ([\d.]+)"
    found, shown = (np.array(re.findall(pattern, text), float)
                    for text in (run_block("-output pair"), PAGE))
    np.testing.assert_allclose(found, shown, rtol=1e-9)
    run_block("-output noisy")
    assert diagnostics("noisy")["mass"][-1] == pytest.approx(3 * 1.03 ** 2)


def solve_in_the_other_scaling(x, eps=0.25, gamma=0.5, nu=0.1, steps=4000):
    """φ, φ_T and Ψ at T = 1, by the classical Runge-Kutta method on the equations as they stand."""
    symbol = -np.fft.fftfreq(x.size, 1 / x.size) ** 2

    def rate(fields):
        phi, phi_t, psi = fields
        laplace_phi, _, laplace_psi = np.fft.ifft(symbol * np.fft.fft(fields))
        return np.array([phi_t,
                         (abs(psi) ** 2 + laplace_phi - phi - gamma * eps * phi_t) / eps ** 2,
                         1j * (laplace_psi + phi * psi) - nu * psi]) / steps

    fields = np.array([np.cos(x), np.sin(x), 1 + np.exp(1j * x) / 2])
    for _ in range(steps):
        a = rate(fields)
        b = rate(fields + a / 2)
        c = rate(fields + b / 2)
        fields = fields + (a + 2 * b + 2 * c + rate(fields + c)) / 6
    return fields


def test_the_worked_rescaling_solves_the_equations_that_it_claims_to():
    run_block("-output scaled")
    end, eps = load("scaled"), 0.25
    found = [end["z"] / eps, end["z_t"] / eps ** 2, end["psi"] / np.sqrt(eps)]
    np.testing.assert_allclose(found, solve_in_the_other_scaling(end["x1"]), rtol=0, atol=1e-7)
