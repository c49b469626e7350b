"""The tools beyond the paper's system: their model is the program's, and they take any snapshot."""

import json
from pathlib import Path

import numpy as np
import pytest
from harness import kgs
from kgs import open_run
from kgs.cli import main
from kgs.distance import error
from kgs.keywords import read_options
from kgs.model import Model
from kgs.run import find_run
from kgs.spectral import coefficients, wave_numbers_squared

SMALL = "-grid 12,9 -length 5,7 -fft_plan estimate"
LATTICE = ("-grid 32 -fft_plan estimate -init_psi_re 1+cos(x)/2 -define a=0.5 "
           "-potential a*sin(x)*(1+sin(t))")


def ends(options):
    kgs(options, "-overwrite")
    return find_run("kgs-run").snapshots


def hats(state, *fields):
    return [coefficients(state.read(field)) for field in fields]


@pytest.mark.parametrize("system", ["-c 3", "-c 3 -z_mass 0.5 -power_z 0.75",
                                    "-c 2 -z_mass 0 -power_psi 1.25 -dispersion -1"])
def test_free_modes_turn_at_the_models_frequencies(system):
    """ψ and z each alone, as neither then feels the other."""
    first, last = ends(f"{SMALL} {system} -steps 2 -init_z noise(1) -init_z_t noise(2)")
    model, K = last.model, wave_numbers_squared(last.grid)
    before, after = (model.u_hat(*hats(state, "z", "z_t"), K) for state in (first, last))
    assert after == pytest.approx(before * np.exp(1j * model.frequency(K)), abs=1e-13)
    assert model.frequency(K)[0, 0] == model.carrier
    first, last = ends(f"{SMALL} {system} -steps 2 -init_psi_re 1e-9*noise(3)")
    assert hats(last, "psi")[0] == pytest.approx(
        hats(first, "psi")[0] * np.exp(-1j * model.kinetic(K)), abs=1e-22)


@pytest.mark.parametrize("system", ["-z_mass 0 -coupling 4*pi",
                                    "-z_mass 2 -power_z 0.5 -coupling_gradient 0.3"])
def test_at_infinite_c_z_is_the_models_response_and_u_is_z(system):
    state, = ends(f"{SMALL} -c inf {system} -t_end 0")
    K, (z, z_t, density) = wave_numbers_squared(state.grid), hats(state, "z", "z_t", "density")
    assert z == pytest.approx(state.model.response(K) * density, abs=1e-14)
    assert np.array_equal(state.model.u_hat(z, z_t, K), z) and z_t.any()


@pytest.mark.parametrize("system, changes", [
    ("-c 2 -z_mass 2 -potential 0 -define a=1", {}),
    ("-c inf -z_mass 0 -isolated", dict(z_mass=0, isolated=True)),
    ("-c inf -coupling 0 -cubic 2", dict(z_mass=1, coupling=0, cubic=2)),
    ("-define a=0.5 -potential a*t", dict(potential="a*t", define="a=0.5"))])
def test_attributes_options_and_datasets_give_one_model(system, changes):
    state, = ends(f"{SMALL} {system} -t_end 0")
    assert state.model.changes() == changes
    assert Model.of(read_options(state.options)) == state.model
    assert Model.of(open_run("kgs-run").attrs) == state.model


def test_compare_asks_before_it_mixes_two_meanings_of_u(capsys):
    for name, system in dict(a="-z_mass 0", b="-z_mass 1", c="-z_mass 0 -cubic 1").items():
        kgs(f"{SMALL} -steps 2 {system} -output {name}")
    assert main("compare", ["a", "b"]) == 2 and "z_mass differs" in capsys.readouterr().err
    assert main("compare", ["a", "c"]) == 0
    printed = capsys.readouterr().out
    assert "z_mass = 0, cubic = 1" in printed and "nan" not in printed


def test_the_reference_of_a_study_is_refined_until_it_beats_the_run(capsys):
    run = f"{LATTICE} -c inf -z_mass 0 -tolerance 1e-4 -t_end 0.3"
    assert main("study", ["error", *run.split(), "--tolerance", "1e-20", "--json"]) == 0
    found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert found["reference"]["error"] < found["time_error"] / 10


def test_a_run_at_infinite_c_is_drawn():
    kgs(f"{LATTICE} -c inf -z_mass 0 -tolerance 1e-4 -snapshot_every 0.5 -spectra_every 0.01")
    spectra = open_run("kgs-run/spectra.csv")
    assert spectra.t.values == pytest.approx(np.arange(101) / 100)
    assert len(set(spectra.step.values)) < 101
    assert main("plot", ["kgs-run", "--kind", "fields", "--kind", "shells"]) == 0
    assert len(list(Path("kgs-run/plots").iterdir())) == 2


@pytest.mark.parametrize("system, order", [
    ("-c 2 -z_mass 0 -power_psi 0.75 -scheme filon4", 2),
    pytest.param("-c inf -z_mass 0 -scheme filon4", 4, marks=pytest.mark.slow),
    pytest.param("-c 2 -z_mass 0.5 -cubic 1 -scheme tuned6", 6, marks=pytest.mark.slow)])
def test_a_study_finds_the_true_error_and_expects_the_right_order(capsys, system, order):
    run = f"{LATTICE} {system}"
    assert main("study", ["error", *run.split(), "-steps", "12", "--tolerance", "1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    kgs(f"{run} -steps 12 -output coarse")
    true = error(find_run("coarse").snapshots[-1], ends(f"{run} -scheme split6 -steps 400")[-1])
    assert found["time_error"] == pytest.approx(true, rel=0.1)
    assert found["order"] == pytest.approx(order, abs=0.5)
    assert not any("has order" in note for note in found["notes"])
