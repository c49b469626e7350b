"""Checkpoints, and what a resume may and may not change."""

import os
import random
import shutil
from itertools import cycle
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import (DATA, SCHEMES, assert_same_results, contents, diagnostics, distance, error_of,
                     kgs, load, snapshots)

RUN = "-grid 20,18,9 -c 7 -dt 0.013 -snapshot_every 0.3 -diagnostics_every 0.1 -t_end 0.7"
SMALL = "-grid 16,6 -snapshot_every 0.25 -fft_plan estimate"


def forget_plans():
    shutil.rmtree(Path(os.environ["XDG_CACHE_HOME"], "kgs"), ignore_errors=True)


@pytest.mark.parametrize("scheme, ranks, threads",
                         [*zip(SCHEMES, cycle((1, 2, 3, 2, 1, 1, 2, 3)), cycle([1])),
                          ("filon4", 1, 2)])
def test_a_run_resumed_twice_is_the_same_bit_for_bit(scheme, ranks, threads):
    run = f"{RUN} -scheme {scheme} -threads {threads}"
    kgs(f"{run} -output whole", ranks=ranks)
    kgs(f"{run} -output parts -overwrite -stop_after 11", ranks=ranks, code=75)
    forget_plans()
    kgs(f"{run} -output parts -overwrite -stop_after 18 -resume", ranks=ranks, code=75)
    forget_plans()
    shutil.copytree("parts", "moved")
    kgs("-resume -output parts", ranks=ranks)
    assert_same_results("whole", "parts")
    assert not {11, 29} & set(diagnostics("whole")["step"])

    kgs("-resume -output moved", ranks=ranks % 4 + 1 if ranks > 1 else 4)
    assert distance("whole", "moved") < 1e-12


def test_a_resume_may_change_the_exchange_and_keeps_every_bit():
    kgs(f"{RUN} -t_end 0.2 -output whole", ranks=3)
    kgs(f"{RUN} -t_end 0.2 -output parts -exchange overlap -stop_after 7", ranks=3, code=75)
    kgs("-resume -output parts -exchange fftw", ranks=3)
    assert distance("whole", "parts") == 0
    assert contents("whole")["diagnostics.csv"] == contents("parts")["diagnostics.csv"]
    assert "auto, fftw, overlap" in error_of("-exchange quick")


def test_a_finished_run_is_left_alone_or_extended():
    kgs("-grid 32 -c 20 -steps 64 -output a")
    before = contents("a")
    assert "already reached" in kgs("-resume -output a").stdout
    assert "before the checkpoint" in error_of("-resume -output a -t_end 0.5")
    assert contents("a") == before
    kgs("-resume -output a -t_end 2")
    kgs("-grid 32 -c 20 -steps 128 -t_end 2 -output b")
    assert [load(path)["t"] for path in snapshots("a")] == [0, 1, 2]
    assert load("a")["step"] == 128 and distance("a", "b") == 0


@pytest.mark.parametrize("change, meaning", [
    ("-dt 0.004", "-dt 0.004"), ("-scheme ua2", "-scheme ua2 -dt 1/64"),
    ("-scheme filon2 -steps 50", "-scheme filon2 -dt 0.02")])
def test_another_step_or_scheme_starts_from_the_finished_step(change, meaning):
    kgs("-grid 32 -c 5 -dt 1/64 -stop_after 16 -output a", code=75)
    kgs(f"-resume -output a {change}")
    kgs("-grid 32 -c 5 -dt 1/64 -t_end 0.25 -output b")
    kgs(f"-init_file b/snapshot_000001.h5 -output c {meaning}")
    assert distance("a", "c") < 1e-12


def test_t_end_may_move_back_to_the_checkpoint():
    kgs("-grid 32 -stop_after 30 -output a", code=75)
    kgs("-resume -output a -t_end 0.3")
    kgs("-grid 32 -t_end 0.3 -output b")
    assert distance("a", "b") < 1e-13 and list(diagnostics("a")["step"]) == list(range(31))


@pytest.fixture
def stopped():
    """A run with checkpoints at steps 20 and 60, and the same run uninterrupted."""
    kgs(f"{SMALL} -output whole")
    kgs(f"{SMALL} -stop_after 20", code=75)
    kgs("-resume -stop_after 40", code=75)
    return Path("kgs-run")


def test_another_system_is_refused_and_nothing_changes(stopped):
    before = contents(stopped)
    for change in ("-grid 16", "-grid 32,6", "-length 3", "-origin 1", "-c 2", "-dispersion 1",
                   "-init rough", "-dealias"):
        assert "-init_file" in error_of(f"-resume {change}")
    error_of("-resume -threads 0")
    assert contents(stopped) == before


def damages(data):
    rng = random.Random(1)
    yield from (data[:size] for size in (0, 300, 600, len(data) // 2, len(data) - 1))
    yield data + b"\0"
    for at in (3, 21, 400, 513, len(data) - 1, *rng.sample(range(len(data)), 20)):
        yield data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1:]
    for at in (0, 512, len(data) // 2):
        yield data[:at] + bytes(2048) + data[at + 2048:]


def test_any_damage_is_detected(stopped):
    for data in damages((stopped / "checkpoint.h5").read_bytes()):
        (stopped / "checkpoint.h5").write_bytes(data)
        done = kgs("-resume -dry_run")
        assert "checkpoint.h5 is damaged" in done.stderr and "at step 20" in done.stdout


def test_the_previous_checkpoint_takes_over_and_output_is_replaced(stopped):
    good = (stopped / "checkpoint.prev.h5").read_bytes()
    os.truncate(stopped / "checkpoint.h5", 4000)
    with open(stopped / "diagnostics.csv", "a") as table:
        table.write("61,0.6")
    assert "going back to checkpoint.prev.h5" in kgs("-resume -stop_after 1", code=75).stderr
    assert len(snapshots(stopped)) == 1 and diagnostics(stopped)["step"][-1] == 21
    assert (stopped / "checkpoint.prev.h5").read_bytes() == good
    kgs("-resume")
    assert_same_results("whole", stopped)


def test_with_both_damaged_nothing_changes(stopped):
    for name in ("checkpoint.h5", "checkpoint.prev.h5"):
        with h5py.File(stopped / name, "r+") as file:
            file["psi_re_hat"][8, 5, 1] = 1e-300
    before = contents(stopped)
    assert "no good checkpoint" in error_of("-resume", code=1, ranks=3)
    assert contents(stopped) == before


def test_a_checkpoint_that_cannot_be_read_is_not_taken_for_damaged(stopped):
    (stopped / "checkpoint.h5").unlink()
    (stopped / "checkpoint.h5").symlink_to("/nonexistent/checkpoint.h5")
    before = contents(stopped)
    assert "cannot read" in error_of("-resume", code=1)
    assert contents(stopped) == before


def test_another_init_file_is_refused(stopped):
    kgs("-init_file whole/snapshot_000001.h5 -output b -stop_after 1", code=75)
    assert "new run" in error_of("-init_file whole/snapshot_000002.h5 -output b -resume")


def test_a_newer_checkpoint_is_refused_by_name(stopped):
    with h5py.File(stopped / "checkpoint.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert "checkpoint.h5 has format_version 99" in error_of("-resume")


def test_without_a_checkpoint_only_the_same_run_starts_again(stopped):
    for path in stopped.glob("checkpoint*"):
        path.unlink()
    before = contents(stopped)
    assert "another run" in error_of("-resume -dt 0.02")
    assert contents(stopped) == before
    kgs("-resume")
    assert_same_results("whole", stopped)
    for name in ("checkpoint.h5", "run.opts"):
        (stopped / name).unlink()
    assert "no run.opts" in error_of("-resume")
    kgs(f"{SMALL} -resume -output new")
    assert_same_results("whole", "new")


def test_a_checkpoint_holds_the_spectra_as_documented():
    kgs("-grid 8,6,5 -scheme ua2 -t_end 0.1", ranks=2)
    with h5py.File("kgs-run/checkpoint.h5") as file:
        found = (file["u_re_hat"][...] @ [1, 1j]).reshape(6, 5, 5).transpose(2, 0, 1)
    np.testing.assert_allclose(found, np.fft.rfftn(load("kgs-run")["z"]) / 240, atol=1e-15)


def test_a_resume_may_use_the_runs_constants():
    kgs("-grid 32 -define a=0.25 -t_end a -steps 5")
    kgs("-resume -t_end 2*a")
    assert (load("kgs-run")["t"], load("kgs-run")["step"]) == (0.5, 10)
    assert "unknown name" in error_of("-resume -t_end 2*b")


def test_files_of_format_1_still_open():
    """The folder was stopped at step 30. `end.h5` is where that release took it."""
    old = DATA / "format_1"
    shutil.copytree(old, "resumed")
    kgs("-resume -output resumed", ranks=2)
    kgs("-output repeated -filter false -options_file", old / "run.opts")
    kgs("-output continued -filter false -init_file", old / "snapshot_000001.h5")
    for folder in ("resumed", "repeated", "continued"):
        assert distance(folder, old / "end.h5") < 1e-12


def test_files_of_format_2_still_open():
    """Stopped at step 14 under -tolerance 1e-7, for which a later release may take other steps."""
    old = DATA / "format_2"
    shutil.copytree(old, "resumed")
    kgs("-resume -output resumed", ranks=2)
    kgs("-output repeated -options_file", old / "run.opts")
    for folder in ("resumed", "repeated"):
        assert distance(folder, old / "end.h5") < 1e-6
        assert len(list(Path(folder).glob("views/line/frame_*.h5"))) == 5
    for name in ("series.csv", "spectra.csv"):
        assert Path("resumed", name).read_text().startswith((old / name).read_text())


WIDER = {
    "trap": "-c 3 -z_mass 1 -cubic 0.5 -potential (1+sin(7*t))*cos(x)+sin(y-t)",
    "yukawa": "-c inf -z_mass 1 -power_psi 0.8 -potential t*cos(y) -damping_psi 0.1",
    "zakharov": "-c 1 -z_mass 0 -coupling 0 -coupling_gradient 1 -absorb 1",
    "gravity": "-c inf -z_mass 0 -isolated -grid 10,8,9 -length 8 -origin -4 -init gaussian"}


@pytest.mark.parametrize("system, stepping, ranks", [
    ("trap", "-scheme filon4", 2), ("trap", "-tolerance 1e-4", 1), ("yukawa", "-scheme filon2", 1),
    ("yukawa", "-tolerance 1e-4", 1), ("zakharov", "-scheme tuned6", 1),
    ("gravity", "-scheme lobatto7", 1),
    *(pytest.param(system, stepping, 3, marks=pytest.mark.slow) for system in WIDER
      for stepping in ("-scheme lobatto7", "-scheme split6", "-tolerance 1e-6"))])
def test_a_wider_system_resumes_bit_for_bit_from_every_step(system, stepping, ranks):
    run = (f"-grid 12,10 {WIDER[system]} {stepping} -dt 0.1 -t_end 0.3 -fft_plan estimate "
           "-views x1=0,every=0.07 -integrals potential*density -series_every 0.04 "
           "-spectra_every 0.1 -diagnostics_every 0.06")
    kgs(f"{run} -output whole", ranks=ranks)
    for _ in range(load("whole")["step"] - 1):
        kgs(f"{run} -resume -stop_after 1", ranks=ranks, code=75)
    kgs("-resume", ranks=ranks)
    whole, parts = contents("whole"), contents("kgs-run")
    assert [name for name in whole if whole[name] != parts[name]
            and not name.startswith(("checkpoint", "run.opts"))] == []


def test_files_of_format_3_still_open():
    """A wider system, so its snapshots have version 2. It was stopped at step 14."""
    old = DATA / "format_3"
    shutil.copytree(old, "resumed")
    assert "kept" not in kgs("-resume -output resumed", ranks=2).stderr
    kgs("-output repeated -options_file", old / "run.opts")
    kgs("-output restarted -tolerance 1e-7 -t_end 1 -damping_psi 0.1 -init_file",
        old / "snapshot_000000.h5")
    for folder in ("resumed", "repeated", "restarted"):
        assert distance(folder, old / "end.h5") < 1e-6
    series = Path("resumed/series.csv").read_text()
    assert series.startswith((old / "series.csv").read_text()) and series.count("\n") == 102
