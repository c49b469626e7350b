"""kgs-study table: known orders, true errors, and formats in which a user's words stay text."""

import csv
import io
import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from harness import DATA, kgs, load
from kgs.cli import main
from kgs.run import find_run
from kgs.spectral import coefficients, fold
from kgs.study.exact import exact_solution
from kgs.study.table import Errors, Row, Sweep, Table
from kgs.study.table_formats import as_csv, as_latex, as_markdown, as_text


@pytest.fixture
def table(capsys):
    def rows(arguments, *more):
        assert main("study", ["table", *arguments.split(), *more, "--format", "csv"]) == 0
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    return rows


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


@pytest.mark.parametrize("scheme, order", [("ua1", 1), ("ua2", 2)])
def test_the_worst_row_over_c_has_the_papers_order(table, scheme, order):
    """The worst c of each step has τc² from 1 to 4, so the rows must hold that c."""
    rows = table(f"-grid 32 -fft_plan estimate -scheme {scheme} --vary dt=2^-6,2^-8 "
                 "--against c=1,8,16,32")
    worst = [row for row in rows if row["c"] == "worst"]
    for field in ("z", "psi"):
        errors = column(rows, f"error_{field}").reshape(5, 2)
        assert np.array_equal(errors[-1], errors[:-1].max(axis=0))
        assert column(worst, f"order_{field}")[1] == pytest.approx(order, abs=0.1)


def test_the_soliton_converges_faster_than_any_power_of_the_grid(table):
    rows = table("-init soliton -length 64 -dt 0.005 --vary grid=32,64,96,128 --norm max")
    assert {row["reference"] for row in rows} == {"the exact solution"}
    for field in ("z", "psi"):
        assert (np.diff(column(rows, f"order_{field}")[1:]) > 4).all()
        assert column(rows, f"error_{field}")[-1] < 1e-7


@pytest.mark.parametrize("datum", ["plane_wave -grid 8,6 -c 3 -init_mode 2,-1",
                                   "soliton -grid 128,128 -length 100 -init_mode 1,1 -origin 3"])
def test_the_exact_solutions_are_those_that_kgs_converges_to(table, datum):
    rows = table(f"-init {datum} -fft_plan estimate -t_end 0.1 -scheme ua1 --vary steps=10,20")
    assert rows[0]["reference"] == "the exact solution"
    assert float(rows[1]["order_psi"]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("change", ["", "-damping_psi 0.1", "-absorb 5", "-init_z 2*z_field",
                                    "-length 20"])
def test_a_soliton_that_was_changed_is_not_taken_for_exact(change):
    kgs(f"-init soliton -length 64 -grid 128 -t_end 0 -fft_plan estimate {change}")
    assert (exact_solution(find_run("kgs-run").snapshots[0]) is None) == bool(change)


def test_an_error_and_its_references_own_are_the_true_ones(table):
    """Against an independent solution. The steps taken are 1/4 and 1/7, whatever dt says."""
    rows = table("-grid 64 -scheme filon2 --vary dt=0.3,0.15 --norm max")
    kgs("-grid 64 -scheme filon2 -dt 0.15")
    exact = load(DATA / "reference" / "smooth_1d" / "exact_c1.h5")
    for field in ("z", "psi"):
        truth = fold(coefficients(exact[field]), (64,))
        true = abs(load("kgs-run")[field] - np.fft.ifft(truth, norm="forward")).max()
        doubt = float(rows[1][f"reference_error_{field}"])
        assert abs(float(rows[1][f"error_{field}"]) - true) < doubt < 0.01 * true
        assert float(rows[1][f"order_{field}"]) == pytest.approx(2, abs=0.15)


def test_a_constant_makes_the_rows_and_a_finer_grid_the_reference(table):
    """With ψ = 0 the error is linear in the amplitude."""
    rows = table("-grid 4,4 -init_z a*exp(cos(x)+sin(y)) --vary grid=8,12 --against a=1,pow(2,1)")
    errors = column(rows, "error_z").reshape(3, 2)
    assert errors[1] == pytest.approx(2 * errors[0]) and errors[0, 1] < errors[0, 0] / 20
    assert rows[0]["reference"].endswith("24,24") and rows[2]["a"] == "pow(2,1)"


def test_folding_gives_the_values_at_the_points_of_any_grid():
    def values(count):
        x = 2 * np.pi * np.arange(count) / count
        return np.exp(5j * x) + np.cos(6 * x) + 2

    for count in (4, 5, 6, 7, 12, 13, 30):
        folded = fold(coefficients(values(12)), (count,))
        assert folded == pytest.approx(coefficients(values(count)))


def test_a_run_that_blows_up_leaves_a_gap(table):
    rows = table("-grid 32 -scheme ua1 -t_end 20 --vary dt=0.01,1e-3")
    assert rows[0]["error_psi"] == "inf" and rows[1]["order_psi"] == ""


@pytest.mark.parametrize("arguments, words", [
    ("", "--vary"), ("--vary dt", "its values"), ("--vary c=1,2", "--against"),
    ("--vary dt=0.1,0.1", "twice"), ("--vary dt=0.1 --vary grid=8", "twice"),
    ("--vary dt=0.1,x", "-dt"), ("--vary dt=0.1 --against steps=3", "another option"),
    ("--vary dt=0.1 --against c=1,-1", "-c"), ("--vary dt=0.1 -tolerance 1e-6", "only a bound"),
    ("--vary dt=0.5 --against cc=1,2", "changes nothing"), ("--vary dt=0.1 -t_end 0", "no step"),
    ("--vary grid=8,16 -init_z noise(1)", "noise"), ("--vary dt=0.1 --norm h2", "h1")])
def test_a_table_that_cannot_be_made_gets_one_message(capsys, arguments, words):
    assert main("study", ["table", "-grid", "8", *arguments.split()]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and words in printed.err.splitlines()[-1]


NASTY = r"-a_b^2 & 5% #$ {~}\input|<x>*`" + '"ε é 中\n'
AWKWARD = Table(Sweep("dt", ("2^-3", "[1/16]")), "my_ε", "h1", "filon4", "1", [
    Row(NASTY, (2, 1), (Errors(16e-9, math.inf), Errors(1e-9, 0)), "a run", Errors(1e-9, 1e-12)),
    Row("2", (2, 1), (Errors(1, 1), Errors(2, 0.5)), "the exact solution", None)])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_with_any_name_and_no_package():
    Path("table.tex").write_text(as_latex(AWKWARD), "ascii")
    Path("paper.tex").write_text(r"\documentclass{article}\begin{document}\input{table}"
                                 r"\end{document}")
    done = subprocess.run(["pdflatex", "-draftmode", "-interaction=nonstopmode", "paper.tex"],
                          capture_output=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout


def test_a_name_breaks_no_cell_and_is_no_formula():
    cells = [line.replace(r"\|", "").count("|") for line in as_markdown(AWKWARD).splitlines()
             if line.startswith("|")]
    assert cells == [4] * 12
    assert next(csv.DictReader(io.StringIO(as_csv(AWKWARD))))["my_ε"] == "'" + NASTY
    text = as_text(AWKWARD)
    assert all(part in text for part in ("1.00e-09*", "4.00", "-1.00", "blew up", "1.60e-08 "))
