"""Long runs keep their energy with the filter, at steps that wreck them without it."""

import numpy as np
import pytest
from harness import diagnostics, kgs
from kgs.cli import main
from kgs.run import drift
from kgs.study.family import WRECKED, family
from kgs.study.lab import open_lab
from kgs.study.problems import UNFILTERED

SOLITON = "-init soliton -c 3 -length 40 -origin -20 -grid 1024 -dt 0.02 -t_end 500"
STRONG_2D = ("-grid 64,64 -c 6 -dt 0.03 -t_end 1000 -init_psi_re 1.8*(1+0.3*cos(x)*cos(y)) "
             "-init_psi_im 0.36*sin(2*x+y) -init_z 0.09+0.2*cos(x+1)")


def test_the_soliton_keeps_its_energy():
    assert kgs(SOLITON).stderr == ""
    assert drift(diagnostics("kgs-run")["energy"]).max() < 1e-6


def test_the_filter_saves_the_first_runs_of_the_family():
    assert main("study", "schemes --quick --only long --output .".split()) == 0
    rows = np.genfromtxt("long.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    assert set(rows["datum"]) == {"soliton", "strong"}
    assert rows["filtered"].max() < WRECKED < rows["unfiltered"].max()


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["filon4", "lobatto7", pytest.param("filon2", marks=(
    pytest.mark.xfail(strict=True, reason="the filter misses three runs: see docs/schemes.md")))])
def test_the_filter_saves_the_whole_family(scheme):
    with open_lab() as lab:
        assert any(run.energy_drift(lab, scheme + UNFILTERED) > WRECKED for run in family())
        assert [run for run in family() if run.energy_drift(lab, scheme) > WRECKED] == []


def test_a_resonance_that_the_filter_misses_is_not_silent():
    run = next(run for run in family() if run.c == 10.84)  # τc² is near π
    assert "the energy has drifted" in kgs("-scheme filon2", *run.options()).stderr


@pytest.mark.slow
def test_the_filter_saves_a_run_in_2d():
    kgs(STRONG_2D, "-output", "on")
    kgs(STRONG_2D, "-output", "off", "-filter", "false")
    on, off = (abs(table["energy"] - table["energy"][0]).max() / table["mass"][0]
               for table in map(diagnostics, ("on", "off")))
    assert on < 2e-7 and off > WRECKED
