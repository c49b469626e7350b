"""Solitary waves, formulas that build on the state, and constants."""

import re
from pathlib import Path

import numpy as np
import pytest

from harness import assert_same_results, diagnostics, distance, error_of, kgs, load, snapshots

QUICK = "-overwrite -fft_plan estimate"
LINE = f"{QUICK} -grid 256 -length 64 -origin -32"


def figures(log):
    """The frequency, mass and residual of each wave in the summary."""
    return np.array(re.findall(r"wave \d+ +frequency (.*), mass (.*), residual (.*)", log), float)


def errors_of_travel(points, length, cells, scheme, steps, ranks):
    """Within t = 2.5 the wave crosses the box's corner, and moves by whole cells."""
    t, dim = 2.5, len(cells)
    velocity = np.array(cells) * length / points / t
    wave = "frequency=0.5 at={} velocity={} phase=1".format(
        *(",".join(map(str, vector)) for vector in (-0.4 * t * velocity, velocity)))
    grid = ",".join([str(points)] * dim)
    kgs(f"{QUICK} -grid {grid} -length {length} -t_end 0 -output start -init_waves", wave,
        ranks=ranks)
    start = load("start")
    start["psi"] *= np.exp(1j * (0.5 + velocity @ velocity / 2) * t)
    errors = []
    for count in (steps, 2 * steps):
        kgs(f"-overwrite -t_end {t} -steps {count} -scheme {scheme} -init_file",
            *snapshots("start"), timeout=900)
        end = load("kgs-run")
        errors.append(max(abs(end[name] - np.roll(start[name], cells[::-1], range(dim))).max()
                          for name in ("z", "z_t", "psi")))
    return errors


@pytest.mark.parametrize("points, length, cells, scheme, steps, order", [
    (128, 32, (4, -3), "filon2", 32, 2),
    (128, 32, (4, -3), "filon4", 20, 4),
    pytest.param(240, 48, (5, -4), "split6", 12, 6, marks=pytest.mark.slow),
    (64, 20, (3, 2, -1), "filon2", 24, 2),
    pytest.param(108, 27, (4, 2, -1), "filon4", 32, 4, marks=pytest.mark.slow)])
def test_an_oblique_wave_converges_to_its_translate(points, length, cells, scheme, steps, order):
    coarse, fine = errors_of_travel(points, length, cells, scheme, steps, ranks=len(cells))
    print(scheme, cells, coarse, fine, np.log2(coarse / fine))
    assert np.log2(coarse / fine) == pytest.approx(order, rel=0.1)


def test_the_summary_gives_each_wave_and_the_state_is_their_sum():
    waves = ["frequency=0.5 at=-7,1 velocity=0.4,0.3", "mass=15.5015863 at=7,0 phase=pi"]
    box = f"{QUICK} -grid 128,128 -length 32 -origin -16 -t_end 0"
    done = kgs(f"{box} -output both -init_waves", ";".join(waves), ranks=3)
    np.testing.assert_allclose(figures(done.stdout), [[0.5, 14.6524682, 0], [0.5, 15.5015863, 0]],
                               atol=5e-8)
    assert done.stderr == "" and figures(done.stdout)[:, 2].max() <= 1e-13
    for index, wave in enumerate(waves):
        kgs(f"{box} -output {index} -init_waves", wave)
    for name in ("z", "z_t", "psi"):
        np.testing.assert_allclose(load("both")[name], load("0")[name] + load("1")[name],
                                   atol=1e-10)


def test_a_mass_in_3d_gives_the_stable_wave_or_is_too_small():
    """A wave near the frequency 0.05 has this mass too. The least mass falls with the speed."""
    box = f"{QUICK} -grid 48,48,48 -length 18 -t_end 0 -init_waves"
    assert figures(kgs(box, "mass=65.49").stdout)[0, 0] == pytest.approx(0.5, abs=0.002)
    assert "mass 56 is too small" in error_of(box, "mass=56 velocity=0,0.6,0", ranks=2)


@pytest.mark.parametrize("launch", ["-t_end 0", "-dry_run"])
@pytest.mark.parametrize("options, waves, words", [
    ("-length 16", "frequency=0.5", "entry 1: the box is too small"),
    ("-grid 64", "frequency=0.1 at=-16; sharp: mass=3 at=16", "entry 2 (sharp): the grid is too"),
    ("-dispersion 0.02", "frequency=0.005 velocity=0.3", "entry 1: the grid is too coarse"),
    ("", "mass=3; mass=3 at=30; mass=3 at=-30", "entry 3: this wave overlaps that of entry 2"),
    ("-c inf -coupling 0 -cubic -1 -length 14", "mass=2", "entry 1: the box is too small"),
    ("-z_mass 0 -grid 48", "mass=2", "entry 1: the grid is too coarse"),
    ("-power_psi 0.5 -grid 512", "frequency=0.5", "entry 1: the box is too small")])
def test_a_wave_that_does_not_fit_gets_one_warning(launch, options, waves, words):
    warnings = kgs(f"{LINE} {launch} {options} -init_waves", waves).stderr
    assert words in warnings and warnings.count("warning") == 1


def test_a_refusal_leaves_no_files_and_names_its_line():
    Path("a.opts").write_text('-c 2\n-init_waves "mass=3 velocity=c"\n')
    assert error_of("-dry_run -options_file a.opts").startswith(
        "a.opts, line 2: -init_waves, entry 1, velocity: the speed 2")
    assert "positive -dispersion" in error_of("-dispersion -1 -init_waves mass=3")
    assert "one point along x2" in error_of("-grid 64,1 -init_waves frequency=1")
    assert "cannot both" in error_of("-init gaussian -init_waves mass=3")
    assert "use a larger -length" in error_of("-grid 16,16 -length 3 -init_waves mass=6", ranks=2)
    assert not list(Path().glob("kgs-run/*"))


def test_every_formula_sees_the_state_from_before_any_formula():
    kgs(f"{QUICK} -grid 40,36 -t_end 0.25 -output before")
    kgs(f"{QUICK} -t_end 0.25 -init_z z_t+t -init_z_t z_field*density+r -init_psi_re psi_im "
        "-init_psi_im psi_abs*cos(psi_arg) -init_file", snapshots("before")[-1], ranks=2)
    old, new = load("before"), load("kgs-run")
    r = np.hypot(old["x1"], old["x2"][:, None])
    for name, due in dict(z=old["z_t"] + 0.25, z_t=old["z"] * abs(old["psi"]) ** 2 + r,
                          psi=1j * old["psi"].conj()).items():
        np.testing.assert_allclose(new[name], due, atol=1e-12)


def test_a_formula_scales_a_wave_and_warns_if_there_is_nothing_to_scale():
    assert kgs(f"{LINE} -t_end 0 -init_waves mass=3 -init_psi_abs 1.03*psi_abs").stderr == ""
    assert diagnostics("kgs-run")["mass"][0] == pytest.approx(3 * 1.03 ** 2, rel=1e-11)
    assert "that is zero" in kgs(f"{LINE} -dry_run -init_psi_abs 1.03*psi_abs").stderr


def test_noise_does_not_depend_on_the_ranks():
    """On 4 ranks, one has no plane."""
    noisy = f"{QUICK} -grid 8,10,9 -t_end 0 -init_z noise(1) -init_psi_re noise(2)"
    for ranks in (1, 4):
        assert "periodic" not in kgs(f"{noisy} -output {ranks}", ranks=ranks).stderr
    assert distance("1", "4") < 1e-14
    z, psi = load("1")["z"], load("1")["psi_re"]
    assert len(np.unique(z.round(10))) == z.size and abs(np.mean(z * psi)) < 0.05


def test_constants_serve_numbers_formulas_and_lists_and_add_up_over_layers():
    Path("a.opts").write_text('''-define "n=100; eps=1; L=48*eps; a=2"
        -grid 2*n
        -length L
        -origin -L/2
        -c 1/eps
        -init_waves "frequency=0.5*c^2 at=L/8"
        -init_psi_abs a*psi_abs''')
    kgs(f"{QUICK} -options_file a.opts -define eps=0.5 -define tiny=1e-3 -t_end tiny -output a")
    state = load(snapshots("a")[0])
    assert (state["c"], state["x1"][0], state["x1"].size) == (2, -12, 200)
    assert state["x1"][state["z"].argmax()] == pytest.approx(3)
    assert diagnostics("a")["mass"][0] == pytest.approx(4 * 24)
    kgs("-options_file a/run.opts -output b")
    assert_same_results("a", "b")
    assert error_of("-define a=1;pi=3").startswith("-define, entry 2, pi:")


def test_a_run_from_waves_with_noise_resumes_bit_for_bit():
    run = ("-fft_plan estimate -grid 96,90 -length 24 -t_end last -dt 0.05 -snapshot_every 0.2 "
           "-define m=14;a=1e-6;last=0.5 -init_z z_field+a*noise(7) -init_waves")
    kgs(run, "mass=m velocity=0.2,0.1", "-output", "whole", ranks=2)
    kgs(run, "mass=m velocity=0.2,0.1", "-stop_after", 3, ranks=2, code=75)
    assert "has -define m=14, not 15, and its -init_waves" in error_of("-resume -define m=15")
    assert "has -init_waves" in error_of("-resume -init_waves mass=15")
    kgs(run, "mass=m velocity=0.2,0.1", "-resume", "-stop_after", 3, ranks=2, code=75)
    assert "wave 1" not in kgs("-resume", ranks=2).stdout
    assert_same_results("whole", "kgs-run")
    kgs("-resume -define last=0.6;b=1 -t_end last*b")
    assert '-define "m=14; a=1e-6; last=0.6; b=1"' in Path("kgs-run/run.opts").read_text()
    assert load("kgs-run")["t"] == 0.6
