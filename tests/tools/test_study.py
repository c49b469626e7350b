"""kgs-study against exact solutions and known orders."""

import csv
import json
import re
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import DATA, contents, kgs
from kgs.cli import main
from kgs.distance import error
from kgs.program import seconds_per_step
from kgs.run import find_run


@pytest.fixture
def study(capsys, monkeypatch, tmp_path):
    """What kgs-study prints. It must leave no scratch folder behind."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def printed(arguments, *more, code=0):
        assert main("study", [*arguments.split(), *more]) == code
        assert list(tmp_path.iterdir()) == []
        out, err = capsys.readouterr()
        return " ".join(out.split()) if code == 0 else err.splitlines()[-1]
    return printed


def figure(report, label):
    return float(re.search(label + r" ([\d.e+-]*\d)", report)[1])


def true_error(options):
    """The error of a run of the smooth datum at c = 1."""
    kgs(options, "-overwrite")
    exact = find_run(DATA / "reference" / "smooth_1d" / "exact_c1.h5")
    return error(find_run("kgs-run").snapshots[-1], exact.snapshots[0])


def table(path, **wanted):
    with open(path, newline="") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


@pytest.mark.parametrize("scheme, order, tolerance", [("ua2", 2, 1e-5), ("filon4", 4, 1e-7)])
def test_the_time_error_is_the_true_one_and_the_advice_holds(study, scheme, order, tolerance):
    run = f"-grid 64 -scheme {scheme}"
    report = study(f"error {run} -steps 16 --tolerance {tolerance}")
    assert figure(report, "time error") == pytest.approx(true_error(f"{run} -steps 16"), rel=0.02)
    assert figure(report, "observed order") == pytest.approx(order, abs=0.3)
    assert tolerance / 3 < true_error(f"{run} -dt {figure(report, 'use -dt')}") < tolerance


def test_the_space_error_is_the_true_one_and_the_users_files_are_untouched(study):
    Path("my $run.opts").write_text("-grid 16\n-dt 0.02\n-output mine\n-overwrite\n-resume\n"
                                    "-stop_after 3\n-log_view :mine/notes\n-snapshot_every 0.5\n")
    kgs("-grid 8 -output mine")
    Path("mine/notes").write_text("keep")
    before = contents(".")
    report = study("error --refine 3 -output mine -options_file", "my $run.opts")
    assert contents(".") == before
    assert figure(report, "space error") == pytest.approx(true_error("-grid 16"), rel=0.02)
    assert "only a finer -grid" in report


def test_a_flat_error_at_large_c_is_not_extrapolated(study):
    report = study("error -grid 64 -scheme ua1 -c 1000 -steps 16 --tolerance 1e-8")
    assert figure(report, "time error") == pytest.approx(4.1e-6, rel=0.03)
    assert "cannot be predicted" in report and "use -dt" not in report


def last_state(options, *more):
    kgs(options, *more)
    return find_run(more[-1]).snapshots[-1]


def test_the_advised_step_passes_where_the_error_falls_unevenly(study):
    case = "-grid 1024 -length 64 -origin -32 -dispersion 1 -init gaussian -c 64".split()
    found = json.loads(study("error --json -dt 0.005 --tolerance 1e-8", *case))
    assert found["reference"]["scheme"] == "lobatto7" and found["advised"] in found["tried"]
    exact = last_state("-scheme split6 -steps 4096", *case, "-output", "exact")
    advised = last_state(f"-dt {found['advised']['value']}", *case, "-output", "advised")
    assert advised.step == found["advised"]["steps"] < found["steps"]
    assert found["advised"]["error"] == pytest.approx(error(advised, exact), abs=1e-9)
    assert error(advised, exact) <= 1e-8


def test_a_run_with_a_tolerance_is_advised_another(study):
    found = json.loads(study("error --json -grid 64 -tolerance 1e-4 --tolerance 1e-8"))
    assert found["time_error"] == pytest.approx(true_error("-grid 64 -tolerance 1e-4"), rel=0.1)
    assert found["advised"]["option"] == "-tolerance" and found["order"] is None
    assert true_error(f"-grid 64 -tolerance {found['advised']['value']}") < 1e-8


def test_no_step_is_advised_that_the_snapshots_would_cut_short(study):
    assert "so use -dt 0.125." in study("error -grid 16 -dt 1/8 -snapshot_every 1/8 --tolerance 1")


def test_round_off_is_named_for_a_users_own_arrays_on_two_ranks(study):
    with h5py.File("own.h5", "w") as file:  # with ψ = 0 every scheme is exact
        z = np.cos(np.arange(8) * np.pi / 4) * np.ones((6, 1))
        file.update(z=z, z_t=0 * z, psi=0 * z)
    report = study("error --ranks 2 --tolerance 1e-18 -init_file own.h5 -steps 4")
    assert "grid 12,10" in report and figure(report, "space error") < 1e-12
    assert "No step is sure" in report and "shows no order" in report


@pytest.mark.parametrize("arguments, code, words", [
    ("error -gird 8", 2, "did you mean -grid"), ("error -dry_run", 2, "drop -dry_run"),
    ("error -t_end 0", 2, "no step"), ("error -resume", 2, "run.opts"),
    ("error --tolerance 0", 2, "above 0"), ("error --refine 1", 2, "above 1"),
    ("error --launcher ./missing", 2, "cannot find"), ("error --scratch missing", 2, "folder"),
    ("paper -c 3", 2, "-c 3"), ("", 2, "STUDY"),
    ("error -grid 32 -scheme ua1 -t_end 20", 1, "not finite")])
def test_trouble_is_told_in_one_line(study, arguments, code, words):
    assert words in study(arguments, code=code)


def test_the_paper_study_finds_the_papers_orders(study):
    study("paper --quick")
    for datum, order in {"H2": 1, "H3": 1, "H4": 1, "smooth": 2}.items():
        rows = table("kgs-paper/convergence.csv", datum=datum)
        coarse, fine = column(rows, "error")
        assert np.log2(coarse / fine) / 2 == pytest.approx(order, abs=0.1)
        assert column(rows, "reference_error").max() < fine / 100
    rows = table("kgs-paper/limit.csv")
    assert column(rows, "l2_distance") * column(rows, "c") ** 2 == pytest.approx([5.48, 5.42], 0.01)
    assert {"convergence.png", "limit.png"} < contents("kgs-paper").keys()


def test_the_schemes_study_finds_resonance_drift_and_blow_up(study):
    printed = study("schemes --quick --output out --only cost --only rough --only drift")
    assert "ua1 blows up after t = 14.9" in printed
    for scheme, errors in {"strang": [3.6e-2, 9.4e-3], "filon4": [1.4e-4, 2.5e-6]}.items():
        assert column(table("out/cost.csv", scheme=scheme), "error") == pytest.approx(errors, 0.05)
    rough = {row["scheme"]: float(row["error"]) for row in table("out/rough.csv")}
    assert sorted(rough, key=rough.get)[:2] == ["tuned6", "split6"]
    assert rough["ua2"] < rough["filon4"]
    mass = {scheme: column(table("out/drift.csv", scheme=scheme), "mass")[-1]
            for scheme in ("filon2", "ua2")}
    assert mass["filon2"] < 1e-11 and 1e-4 < mass["ua2"] < 1e-3


def test_the_strong_study_finds_lobatto7_far_ahead_of_filon4(study):
    study("schemes --quick --output . --only strong")
    for scheme, errors in {"filon4": [4.2e-4, 1.1e-5], "lobatto7": [1.0e-5, 3.0e-8]}.items():
        assert column(table("strong.csv", scheme=scheme), "error") == pytest.approx(errors, 0.06)


def test_the_filter_costs_accuracy_at_long_steps_only(study):
    study("schemes --quick --output . --only filter")
    on, off = (column(table("filter.csv", scheme=scheme), "error")
               for scheme in ("filon4", "filon4 -filter false"))
    assert on[0] > 2 * off[0] and on[1] == pytest.approx(off[1], rel=0.01)


def test_the_speeds_study_finds_the_errors_at_c_1(study):
    study("schemes --quick --output . --only speeds")
    *others, tuned6 = column(table("speeds.csv"), "error")
    assert others == pytest.approx([1.0e-5, 1.5e-7, 7.5e-10], 0.06) and tuned6 < 3e-11


def test_the_tolerance_study_finds_the_error_within_its_bound(study):
    study("schemes --quick --output . --only tolerance")
    rows = table("tolerance.csv")
    assert {row["last_scheme"] for row in rows} == {"lobatto7", "tuned6"}
    assert column(rows, "error").max() <= 5 and column(rows, "reference_error").max() < 0.1


@pytest.mark.slow
def test_the_error_is_within_five_tolerances_at_every_c(study):
    study("schemes --output . --only tolerance")
    assert [row for row in table("tolerance.csv")
            if row["datum"] != "strong" and float(row["error"]) > 5] == []


def test_a_users_table_stops_a_study_before_it_starts(study):
    Path("limit.csv").write_text("my,own\n")
    assert "did not write it" in study("paper --output .", code=2)
    assert contents(".") == {"limit.csv": b"my,own\n"}


def test_the_time_per_step_is_read_in_any_unit():
    assert seconds_per_step("Took 300 steps, 5.39 µs per step.") == pytest.approx(5.39e-6)
    assert seconds_per_step("Planned in 3 s.\nTook 1 step, 12 ms per step.") == pytest.approx(0.012)


def test_noise_is_not_drawn_anew_on_the_finer_grid(study):
    """A free z evolves exactly, so its space error is that of the last mode's interpolation."""
    found = json.loads(study("error -grid 15 -steps 2 -init_z noise(1) --json"))
    assert found["space_error"] < 1e-12 < 1 < found["solution"]
