"""The options of the wider system: the manual's recipes, refusals, snapshots and resumes."""

import os
import re
import shlex
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

from harness import DATA, ROOT, assert_same_results, distance, error_of, kgs, load

PAGE = (ROOT / "docs" / "systems.md").read_text()
WIDER = {"z_mass", "coupling", "coupling_gradient", "cubic", "potential", "power_z", "power_psi",
         "isolated"}
SMALL = "-grid 16,12 -init_psi_re 1+cos(x)/2 -init_psi_im sin(x+y)/3 -fft_plan estimate -dt 0.05"
SYSTEMS = {
    "every term": "-c 3 -z_mass 0.7 -coupling -1.5 -coupling_gradient -0.1 -cubic 0.4 -power_z 0.8 "
                  "-power_psi 0.9 -define unused=1,a=1/3,w=2*a -potential a*cos(x-w*t)*sin(y)/c",
    "isolated": "-c inf -z_mass 0 -isolated",
    "no z": "-c inf -coupling 0 -cubic 1",
}


def follow(output):
    """Runs the manual's command that writes to `output`, and gives its last state."""
    block, = (b for b in re.findall(r"```sh\nkgs (.*?)```", PAGE, re.S) if f"-output {output}" in b)
    assert kgs("-fft_plan estimate", *shlex.split(block.replace("\\\n", ""))).stderr == ""
    return load(output)


def test_the_recipe_for_a_fixed_mass_solves_the_equations_that_it_claims_to():
    end, eps, gamma, nu, steps = follow("fixed_mass"), 0.25, 0.5, 0.1, 2000
    x = end["x1"]
    symbol = -np.fft.fftfreq(x.size, 1 / x.size) ** 2

    def rate(fields):
        phi, phi_t, psi = fields
        laplace_phi, _, laplace_psi = np.fft.ifft(symbol * np.fft.fft(fields))
        return np.array([phi_t, (abs(psi) ** 2 + laplace_phi - phi - gamma * eps * phi_t) / eps**2,
                         1j * (laplace_psi + phi * psi) - nu * psi]) / steps

    fields = np.array([np.cos(x), np.sin(x), 1 + np.exp(1j * x) / 2])
    for _ in range(steps):  # the classical Runge-Kutta method
        a = rate(fields)
        b = rate(fields + a / 2)
        c = rate(fields + b / 2)
        fields += (a + 2 * b + 2 * c + rate(fields + c)) / 6
    np.testing.assert_allclose([end["z"], end["z_t"], end["psi"]], fields, rtol=0, atol=1e-7)


def test_the_recipe_for_gravity_gives_a_soliton_with_the_field_of_a_point_mass_outside():
    end = follow("newton")
    assert end["psi"][32, 32, 32] == pytest.approx(np.exp(0.69223j), abs=1e-3)
    assert end["z"][32, 32, 48] == pytest.approx(25.915 / (4 * np.pi * 8), rel=1e-3)


def test_the_recipe_for_zakharov_gives_the_exact_soliton():
    end, v, t = follow("zakharov"), 0.8, 2
    x = end["x1"]
    shape, phase = 1 / np.cosh(x - v * t), v * x / 2 - (v * v / 4 - 1 + 4 / 60) * t
    np.testing.assert_allclose(end["z"], 2 * shape**2 - 4 / 60, atol=1e-6)
    np.testing.assert_allclose(end["psi"], np.sqrt(2 - v * v / 2) * shape * np.exp(1j * phase),
                               atol=1e-6)


def test_the_recipe_for_a_condensate_moves_its_centre_as_a_particle_would():
    follow("condensate")
    series = np.genfromtxt("condensate/series.csv", delimiter=",", names=True)
    assert len(series) == 9
    t = series["t"]
    np.testing.assert_allclose(series["centre"], (4 * np.sin(t / 2) - 2 * np.sin(t)) / 3, atol=1e-6)


@pytest.mark.parametrize("options, lines", [
    ("", ["z_tt/c^2 - Lap z + c^2 z = |psi|^2", "i psi_t + 0.5 Lap psi + z psi = 0"]),
    (SYSTEMS["every term"] + " -damping_z 2 -damping_psi 0.1 -scheme split6", [
        "z_tt/c^2 + 2 z_t/c^2 + (-Lap)^0.8 z + 0.49 z = -1.5 |psi|^2 + 0.1 Lap |psi|^2",
        "i psi_t - 0.5 (-Lap)^0.9 psi + z psi - V psi - 0.4 |psi|^2 psi + 0.1 i psi = 0",
        "V = a*cos(x-w*t)*sin(y)/c, a = 0.333333, w = 0.666667"]),
    ("-c inf -z_mass 0", ["-Lap z = |psi|^2, less its mean", "i psi_t + 0.5 Lap psi + z psi = 0"]),
    (SYSTEMS["no z"], ["i psi_t + 0.5 Lap psi - |psi|^2 psi = 0"]),
])
def test_the_summary_prints_the_equations(options, lines):
    summary = kgs(f"-grid 8,8 -dry_run {options}").stdout
    assert [line.strip() for line in summary.split("  grid ")[0].splitlines()[2:]] == lines


def test_the_summary_says_how_far_a_tolerance_covers_layers():
    words = "covers the layers only to about 0.0001"
    assert words in kgs("-absorb 1 -tolerance 1e-8 -dry_run").stdout
    assert words not in kgs("-absorb 1 -dry_run").stdout


def test_a_dry_run_counts_the_tables_of_the_potential():
    def megabytes(options):
        summary = kgs(f"-grid 128,128,128 -dry_run {options}").stdout
        return float(re.search(r"memory +([\d.]+) MB", summary)[1])

    for scheme, tables in ("filon2", 2), ("lobatto7", 8):
        without = megabytes(f"-scheme {scheme} -potential 1")
        assert megabytes(f"-scheme {scheme} -potential r^2+x*t") - without == pytest.approx(
            tables * 8 * 128**3 / 1e6, abs=4)


@pytest.mark.parametrize("line, words", [
    ("-c inf", "needs -z_mass"), ("-c inf -coupling 0 -coupling_gradient 1", "needs -z_mass"),
    ("-c Infinity -z_mass 1 -damping_z 1", "give a finite -c"), ("-z_mass -1", "from 0 to"),
    ("-z_mass inf", "unknown name"), ("-z_mass 1e-200", "give 0"), ("-power_z 0", "above 0"),
    ("-power_psi 2.5", "at most 2"), ("-coupling_gradient -1", "opposite signs"),
    ("-isolated", "needs -c inf"), ("-isolated -c inf", "needs -z_mass 0"),
    ("-isolated -c inf -z_mass 0 -coupling_gradient 1", "needs -coupling_gradient 0"),
    ("-isolated -c inf -z_mass 0 -power_z 2", "needs -power_z 1"),
    ("-potential density", "-cubic"), ("-potential y", "in 1D"), ("-potential 1/x", "at x = 0"),
    ("-init_z potential", "-integrals"), ("-init soliton -cubic 1", "use -init_waves"),
    ("-init plane_wave -z_mass 2", "paper's system only"), ("-init_ground 0", "above 0"),
    ("-init_ground 1 -init_waves mass=3", "cannot both"), ("-init_ground 1 -init zero", "both"),
    ("-init_ground 1 -dispersion -1 -dry_run", "-dispersion"),
    ("-scheme ua1 -potential x", "use one of filon2, filon4, lobatto7, split6, tuned6\n"),
    ("-scheme limit -c inf -z_mass 1", "paper's system only"),
])
def test_what_cannot_work_gets_one_message_with_the_cause(line, words):
    assert words in error_of(line)
    assert os.listdir() == []


def test_a_formula_for_z_at_infinite_c_is_ignored_with_a_warning():
    kgs(f"{SMALL} -c inf -z_mass 1 -t_end 0.1 -output plain")
    done = kgs(f"{SMALL} -c \u221e -z_mass 1 -t_end 0.1 -init_z sin(x)")
    assert "-init_z is ignored" in done.stderr and distance("plain", "kgs-run") == 0


def test_the_papers_system_is_known_by_its_values():
    kgs("-c 3 -grid 16 -scheme ua2 -output plain")
    kgs("-c 3 -grid 16 -scheme ua2 -z_mass 3 -coupling 1 -cubic -0 -potential 0*c -isolated no")
    state = load("kgs-run")
    assert state["format_version"] == 1 and not WIDER & set(state)
    assert distance("plain", "kgs-run") == 0
    assert not any(f"-{name} " in Path("plain/run.opts").read_text() for name in WIDER)


def test_constants_with_the_new_names_mean_what_they_did():
    kgs("-grid 8 -t_end 0 -define inf=4,potential=3 -c inf -length 1 -integrals potential")
    assert load("kgs-run")["c"] == 4
    assert np.genfromtxt("kgs-run/series.csv", delimiter=",")[-1, -1] == pytest.approx(3)


def assert_same_state(a, b):
    a, b = load(a), load(b)
    assert {name: a.get(name) for name in WIDER} == {name: b.get(name) for name in WIDER}
    for name in ("t", "c", "z", "z_t", "psi"):
        np.testing.assert_allclose(a[name], b[name], rtol=0, atol=1e-11)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_snapshot_restarts_its_system_and_a_checkpoint_resumes_it(system):
    whole = f"{SMALL} {SYSTEMS[system]} -snapshot_every 0.5"
    kgs(f"{whole} -output whole")
    state = load("whole")
    assert state["format_version"] == 2 and WIDER <= set(state)
    kgs("-init_file whole/snapshot_000001.h5 -dt 0.05 -output rest", ranks=2)
    assert_same_state("whole", "rest")
    kgs(f"{whole} -stop_after 7 -output broken", code=75)
    for change in ("-cubic 2", "-z_mass 5", "-potential x"):
        assert f"not {change}" in error_of(f"-resume -output broken {change}")
    kgs("-resume -output broken")
    assert_same_results("whole", "broken")


def test_a_resume_compares_the_system_by_its_values():
    kgs("-grid 8 -c 2 -define a=1 -potential a*cos(x) -stop_after 2", code=75)
    assert "-potential uses that" in error_of("-resume -define a=2")
    kgs("-resume -z_mass 2 -cubic 0")


@pytest.mark.parametrize("release", ["format_1", "format_2"])
def test_a_released_run_resumes_as_the_papers_system(release):
    os.mkdir("kgs-run")
    shutil.copy(DATA / release / "checkpoint.h5", "kgs-run")
    assert "has -cubic 0, not -cubic 1" in error_of("-resume -cubic 1")
    kgs("-resume -coupling 1")
    assert load("kgs-run")["format_version"] == 1


def test_the_sample_of_version_2_gives_its_system_also_through_xarray():
    sample = DATA / "snapshot_2.h5"
    state = xr.load_dataset(sample)
    del state.attrs["format_version"]
    state.to_netcdf("mine.nc")
    for path in (sample, "mine.nc"):
        kgs("-t_end 0.5 -overwrite -init_file", path)
        assert_same_state("kgs-run", sample)
        assert load("kgs-run")["define"] == b"a=0.3333333333333333; w=0.6666666666666666"


def test_options_win_over_a_snapshots_system_and_run_opts_repeats_that():
    done = kgs("-t_end 0.6 -cubic 0 -define b=1,a=2*b -init_file", DATA / "snapshot_2.h5")
    assert "-define a=2 changes the potential" in done.stderr
    state = load("kgs-run")
    assert (state["cubic"], state["z_mass"], state["define"][-4:]) == (0, 0.7, b" a=2")
    kgs("-options_file kgs-run/run.opts -output again")
    assert_same_state("kgs-run", "again")
    message = error_of("-coupling 1 -init_file", DATA / "snapshot_2.h5")
    assert message.startswith("from -init_file") and "opposite signs" in message


def test_a_file_gives_the_wider_system_only_beside_z_mass_and_a_snapshot_must_give_all():
    shutil.copy(DATA / "snapshot_2.h5", "mine.h5")
    with h5py.File("mine.h5", "r+") as file:
        del file.attrs["z_mass"]
    assert "lacks the attribute z_mass" in error_of("-init_file mine.h5")
    with h5py.File("mine.h5", "r+") as file:
        del file.attrs["format_version"]
    kgs("-init_file mine.h5 -t_end 0.5")
    assert load("kgs-run")["format_version"] == 1


def test_damping_and_layers_that_are_not_taken_over_are_named():
    kgs("-grid 16,8 -t_end 0 -damping_psi 0.25 -absorb 1,0 -output lossy")
    restart = "-init_file lossy/snapshot_000000.h5 -dry_run"
    assert "a run with -damping_psi 0.25 -absorb 1,0," in kgs(restart, ranks=2).stderr
    assert kgs(f"{restart} -damping_psi 0 -absorb 1").stderr == ""
