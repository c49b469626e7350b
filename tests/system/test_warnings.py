"""Each warning names the true cause, once, and a sound run has none."""

import shutil

import pytest

from harness import DATA, diagnostics, distance, kgs

SOLITON = "-init soliton -c 3 -length 40 -origin -20 -grid 1024 -dt 0.05 -t_end 500"
MARGINAL = "-init_psi_re 2+cos(x) -t_end 3"


@pytest.mark.parametrize("change, mend", [
    ("-filter false", "-filter true"), ("-scheme strang", "-scheme filon4")])
def test_a_resonant_step_is_blamed_and_not_the_grid(change, mend):
    [warning] = kgs(f"{SOLITON} {change} -diagnostics_every 0.5").stderr.splitlines()
    assert "smaller -dt" in warning and mend in warning and "grid" not in warning
    assert diagnostics("kgs-run")["tail"].max() > 1e-4  # where the grid would be blamed


def test_the_filter_leaves_nothing_to_warn_of():
    assert kgs(SOLITON).stderr == ""


def test_limit_is_not_held_to_the_energy_of_another_system():
    assert kgs("-scheme limit").stderr == ""


def test_a_grid_that_becomes_too_coarse_is_blamed_and_not_the_step():
    [warning] = kgs(f"-grid 32 {MARGINAL}").stderr.splitlines()
    assert "finer -grid" in warning and "-dt" not in warning


def test_dealiasing_says_what_it_cuts_and_promises_no_mass():
    done = kgs(f"-grid 32 {MARGINAL} -dealias")
    [warning] = done.stderr.splitlines()
    assert "-dealias cuts" in warning and "conserves mass" not in done.stdout
    assert kgs(f"-grid 128 {MARGINAL} -dealias -overwrite").stderr == ""
    cut = kgs("-grid 16,4 -init_psi_re 4*cos(x)+3*sin(6*x) -dealias -overwrite", ranks=2).stderr
    assert "cuts 6.0e-01 of the norm from the initial state" in cut


def test_split6_warns_of_a_step_that_misses_the_carrier():
    assert "here it is 9" in kgs("-scheme split6 -c 30 -dry_run").stderr
    assert kgs("-scheme split6 -c 20 -dry_run").stderr == ""


def test_an_old_checkpoint_stays_unfiltered_unless_the_filter_is_given():
    for name, more in dict(plain="", off="-filter false", on="-filter").items():
        shutil.copytree(DATA / "format_1", name)
        kgs(f"-resume -output {name} -dt 0.25 {more}")
    assert distance("plain", "off") == 0 < 1e-6 < distance("plain", "on")


def test_a_pending_kick_keeps_the_filter_that_it_had():
    run = "-grid 32 -init rough -dt 0.125"
    kgs(f"{run} -stop_after 4 -output a", code=75)
    open("a/STOP", "w").close()  # so that the new options get a checkpoint without a step
    kgs("-resume -filter false -output a", code=75)
    shutil.move("a/STOP", "STOP")
    kgs("-resume -output a")
    kgs(f"{run} -t_end 0.5 -output b")
    kgs("-init_file b/snapshot_000001.h5 -dt 0.125 -filter false -output c")
    assert distance("a", "c") < 1e-13
