"""Under -tolerance, a period that is given is met exactly, however long the steps are."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import DATA, contents, diagnostics, kgs, load
from test_watching import frames, read, table

# A uniform ψ drives z = (1 − cos c²t)/c², and turns by the integral of that.
UNIFORM = "-grid 8 -c 3 -init_psi_re 1 -tolerance 1e-6 -fft_plan estimate"
PLANE = "-grid 16,12 -c 2 -tolerance 1e-4 -t_end 1 -snapshot_every 0.5 -fft_plan estimate"
WATCH = ("-views a:x2=0,every=0.03;b:stride=3,every=1/7 -probes 1,2 -integrals left:density*(x<3) "
         "-series_every 0.01 -spectra_every 0.05 -diagnostics_every 1/21")


def differences(a, b):
    a, b = contents(a), contents(b)
    return [name for name in {*a, *b}
            if a.get(name) != b.get(name) and not name.startswith(("checkpoint", "run.opts"))]


def test_a_quiet_run_has_every_row_of_its_period():
    run = "-c 10 -tolerance 1e-6 -t_end 40 -probes 0 -series_every 0.05 -fft_plan estimate"
    assert "up to 801 rows" in kgs(f"{run} -dry_run").stdout
    kgs(run)
    assert list(table()["t"]) == [n / 20 for n in range(801)]


def test_what_is_taken_inside_a_step_is_the_solution_at_that_time():
    kgs(f"{UNIFORM} -t_end 2 -probes 0 -series_every 0.002 -diagnostics_every 0.0123 "
        "-views every=0.11,precision=double")
    series, rows = table(), diagnostics("kgs-run")
    t = series["t"]
    assert len(t) == 1001 > 5 * load("kgs-run")["step"]
    assert set(np.diff(series["step"])) == {0, 1}
    np.testing.assert_allclose(series["z_1"], (1 - np.cos(9 * t)) / 9, atol=2e-6)
    np.testing.assert_allclose(series["psi_re_1"] + 1j * series["psi_im_1"],
                               np.exp(1j * (t - np.sin(9 * t) / 9) / 9), atol=2e-6)
    np.testing.assert_allclose(rows["t"], [*np.arange(0, 2, 0.0123), 2], rtol=1e-15)
    np.testing.assert_allclose(rows["max_z"], (1 - np.cos(9 * rows["t"])) / 9, atol=2e-6)
    assert len(frames("view_1")) == 20
    for frame in map(read, frames("view_1")):
        row, = series[t == frame["t"]]
        assert (frame["step"], frame["z_t"][0]) == (row["step"], row["z_t_1"])


@pytest.mark.parametrize("ranks, more", [(1, "-threads 2 -scheme filon4"), (2, "-absorb 1")])
def test_side_steps_change_no_bit_of_the_run(ranks, more):
    kgs(f"{PLANE} {more} -output bare", ranks=ranks)
    kgs(f"{PLANE} {more} -diagnostics_every 1/21 -output plain", ranks=ranks)
    kgs(f"{PLANE} {more} {WATCH} -series_every 1/63", ranks=ranks)
    assert set(differences("plain", "kgs-run")).isdisjoint(contents("plain"))
    bare, watched = load("bare"), load("kgs-run")
    assert all(np.array_equal(bare[name], watched[name]) for name in ("step", "z", "z_t", "psi"))


def test_a_resume_from_any_step_drops_what_was_taken_inside_the_next():
    kgs(f"{PLANE} {WATCH} -output whole")
    kgs(f"{PLANE} {WATCH} -stop_after 1", code=75)
    for step in range(1, load("whole")["step"]):
        checkpoint = Path("kgs-run/checkpoint.h5").read_bytes()
        kgs("-resume")
        assert differences("whole", "kgs-run") == []
        Path("kgs-run/checkpoint.h5").write_bytes(checkpoint)  # as if it had been killed at the end
        kgs("-resume -stop_after 1", code=75 * (step + 1 < load("whole")["step"]))
    assert differences("whole", "kgs-run") == []


def test_a_wall_limit_holds_in_a_step_whose_output_would_outlast_it():
    done = kgs("-grid 8 -init_z 1 -tolerance 1e-3 -probes 0 -series_every 1e-9 -wall_limit 2s "
               "-fft_plan estimate", code=75)
    assert "Stopped by -wall_limit at step 0" in done.stdout


def test_a_period_that_cannot_be_met_is_warned_of_and_gives_every_step():
    done = kgs(f"{UNIFORM} -probes 0 -series_every 1e-300")
    assert "-series_every: a period of 1e-300 is too short" in done.stderr
    assert list(table()["step"]) == list(range(load("kgs-run")["step"] + 1))


def test_a_run_of_kgs_0_2_0_goes_on_at_exact_times():
    shutil.copytree(DATA / "format_2", "kgs-run")
    taken = len(table())
    assert "kept" not in kgs("-resume").stderr
    assert list(table()["t"][taken:]) == [n / 10 for n in range(taken, 11)]


def test_the_closing_lines_give_the_trials_and_a_large_tail():
    said = kgs(PLANE).stdout
    assert int(re.search(r"Trials for the tolerance took (\d+) more", said)[1]) > 0
    largest = float(re.search(r"The largest tail was (\S+),", said)[1])
    assert largest == pytest.approx(diagnostics("kgs-run")["tail"].max(), rel=0.06)
    said = kgs("-grid 128 -overwrite").stdout
    assert "Trials" not in said and "tail" not in said
