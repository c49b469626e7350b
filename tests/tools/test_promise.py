"""The promise of -tolerance on its seeded families, and the measure of it."""

import csv

import numpy as np
import pytest
from harness import DATA, kgs, load
from kgs.cli import main
from kgs.study.paper_family import paper_family
from kgs.study.stretches import Repeater, State, added_error, ends_of_stretches

SMOOTH = {"c": 1, "grid": 64, "t_end": 1, "tolerance": 1e-6}


def study(name, *more):
    assert main("study", ["schemes", "--output", ".", "--only", name, *more]) == 0
    with open(f"{name}.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def added(rows):
    assert column(rows, "reference_error").max() < 0.5
    assert column(rows, "tail").max() < 1e-4
    return np.maximum(column(rows, "u"), column(rows, "psi"))


def test_the_measured_run_is_the_one_that_a_member_s_command_makes():
    [member] = [member for member in paper_family() if member.name == "strong-00"]
    states = ends_of_stretches(member.options)
    kgs("-fft_plan estimate", *(f"-{name}={value}" for name, value in member.options.items()))
    assert len(states) == 26 and states[-1].step == load("kgs-run")["step"]
    assert np.array_equal(states[-1].psi, load("kgs-run")["psi"])


def test_the_reference_of_a_stretch_is_the_exact_solution():
    exact, repeater = load(DATA / "reference/smooth_1d/exact_c1.h5"), Repeater(SMOOTH)
    exact = State(1, 0, exact["z"], exact["z_t"], exact["psi"])
    reference, doubt = repeater.reference(repeater.state(), 1)
    assert repeater.distances(reference, exact).max() < doubt < 1e-7


def test_a_short_stable_run_ends_with_about_the_error_that_its_steps_add():
    options, repeater = {**SMOOTH, "scheme": "filon2"}, Repeater({**SMOOTH, "tolerance": 1e-9})
    exact, _ = repeater.reference(repeater.state(), 1)
    final = repeater.distances(ends_of_stretches(options)[-1], exact).max() / 1e-6
    assert final / 3 < added_error(options).error < 3 * final


@pytest.mark.parametrize("family, kinds", [("promise", 10), ("wider", 8)])
def test_the_first_runs_of_each_kind_add_under_five_tolerances(family, kinds):
    rows = study(family, "--quick")
    assert len({row["kind"] for row in rows}) == kinds
    assert added(rows).max() < 5


@pytest.mark.slow
@pytest.mark.parametrize("family, runs, share", [("promise", 220, 0.98), ("wider", 128, 0.95)])
def test_nearly_all_runs_add_under_five_tolerances_and_none_over_thirty(family, runs, share):
    errors = added(study(family))
    assert len(errors) == runs and np.mean(errors < 5) >= share and errors.max() <= 30


def test_at_a_fixed_mass_the_solution_tends_to_that_of_c_infinity():
    rows = [row for row in study("yukawa", "--quick") if row["c"] != "inf"]
    prepared, with_free_wave = column(rows, "distance").reshape(2, 2)
    assert np.log(prepared[0] / prepared[1]) / np.log(4) == pytest.approx(2, abs=0.3)
    assert with_free_wave[1] > 3 * prepared[1] and with_free_wave[1] < with_free_wave[0] / 2
