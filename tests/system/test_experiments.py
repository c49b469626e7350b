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


def test_the_zakharov_solitons_fuse_and_send_out_sound():
    example("zakharov_collision_1d", "-snapshot_every 30")
    middle, end = map(load, snapshots("out")[1:])
    x = end["x1"]
    assert np.sum(abs(end["psi"][abs(x) < 3]) ** 2) * (x[1] - x[0]) > 0.8 * 6
    before, after = (x[x > 0][state["z"][x > 0].argmin()] for state in (middle, end))
    assert (after - before) / 30 == pytest.approx(1, abs=0.02)


@pytest.mark.slow
def test_the_kicked_condensate_sheds_vortices():
    example("kicked_ground_state_2d", "-t_end 4 -snapshot_every 4", ranks=2, timeout=900)
    windings = []
    for state in map(load, snapshots("out")):
        psi = state["psi"]
        loop = [psi[:-1, :-1], psi[:-1, 1:], psi[1:, 1:], psi[1:, :-1]]
        turn = sum(np.angle(b * a.conj()) for a, b in zip(loop, loop[1:] + loop[:1]))
        r = np.hypot(state["x1"][1:], state["x2"][1:, None])
        windings.append(np.rint(turn[(1.2 < r) & (r < 4.5)] / (2 * np.pi)))
    assert not windings[0].any() and {-1, 1} <= set(windings[1])


@pytest.mark.slow
def test_the_3d_solitons_merge():
    example("merging_solitons_3d", ranks=2, timeout=900)
    first, *_, last = map(load, snapshots("out"))
    for state, distance in ((first, 7), (last, 0)):
        peak = np.unravel_index(abs(state["psi"]).argmax(), state["psi"].shape)
        assert np.linalg.norm(state["x1"][list(peak)]) == pytest.approx(distance, abs=0.3)
    energy = diagnostics("out")["energy"]
    assert abs(energy / energy[0] - 1).max() < 1e-4


def test_the_manual_prints_the_figures_that_it_shows():
    pattern = r"wave \d +frequency ([\d.]+), mass ([\d.]+)"
    found, shown = (np.array(re.findall(pattern, text), float)
                    for text in (run_block("-output pair"), PAGE))
    np.testing.assert_allclose(found, shown, rtol=1e-9)
    run_block("-output noisy")
    assert diagnostics("noisy")["mass"][-1] == pytest.approx(3 * 1.03 ** 2)
    pattern = r"ground +frequency (.*), energy (.*),"
    found, shown = (np.array(re.findall(pattern, text), float)
                    for text in (run_block("-output trapped"), PAGE))
    np.testing.assert_allclose(found, shown, rtol=1e-9)
