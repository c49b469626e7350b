"""From options to files."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
import xarray

from harness import (DATA, assert_same_results, contents, diagnostics, distance, error_of, kgs,
                     load, snapshots)


@pytest.mark.parametrize("case, scheme, ranks", [
    ("steps_1d_c50", "ua1", 2), ("steps_2d_c3", "ua2", 3), ("steps_3d_c7", "filon4", 4),
    ("steps_2d_c10000", "filon2", 1)])
def test_a_snapshot_matches_the_reference(case, scheme, ranks):
    folder = DATA / "reference" / case
    kgs(f"-scheme {scheme} -filter false -t_end 0.5 -steps 3 -init_file", folder / "start.h5",
        ranks=ranks)
    found, due = load("kgs-run"), load(folder / f"{scheme}.h5")
    assert distance("kgs-run", folder / f"{scheme}.h5") < (2e-11 if due["c"] == 1e4 else 1e-12)
    for name in due.keys() - {"z", "z_t", "psi", "psi_re", "psi_im", "scheme"}:
        np.testing.assert_allclose(found[name], due[name], rtol=1e-15)
    assert found["scheme"] == due["scheme"]


def test_the_defaults_make_a_whole_folder():
    done = kgs()
    assert sorted(os.listdir("kgs-run")) == [
        "checkpoint.h5", "diagnostics.csv", "run.opts", "snapshot_000000.h5", "snapshot_000001.h5",
        "snapshots.xdmf"]
    assert load("kgs-run")["scheme"] == b"filon4" and load("kgs-run")["z"].shape == (256,)
    assert done.stderr == "" and "\r" not in done.stdout
    assert re.search(r"Planning.*100%.*per step.*drift: mass", done.stdout, re.S)


def test_two_thousand_steps_end_exactly_at_t_end():
    kgs("-grid 32 -t_end 2 -dt 1e-3")
    assert (load("kgs-run")["step"], load("kgs-run")["t"]) == (2000, 2)
    assert list(diagnostics("kgs-run")["step"]) == list(range(0, 2001, 20))


def test_snapshots_land_on_their_times_at_large_c():
    kgs("-grid 8 -init plane_wave -c 8192 -snapshot_every 0.3 -dt 0.07")
    states = [load(path) for path in snapshots("kgs-run")]
    assert [s["t"] for s in states] == [0, 0.3, 2 * 0.3, 3 * 0.3, 1]
    assert [s["step"] for s in states] == [0, 5, 10, 15, 17]
    for s in states:
        assert abs(s["z"] - 2.0**-26 - (0.5 - 2.0**-26) * np.cos(2**26 * s["t"])).max() < 2e-11


def test_diagnostics_describe_the_snapshots_and_change_no_bit():
    run = "-grid 24,20 -length 5,7 -init rough -c 3 -t_end 0.2"
    kgs(f"{run} -output often")
    kgs(f"{run} -output seldom -diagnostics_every 5")
    assert distance("often", "seldom") == 0
    rows, state = diagnostics("seldom"), load("seldom")
    assert rows.dtype.names == ("step", "t", "mass", "energy", "momentum_1", "momentum_2",
                                "max_psi", "max_z", "tail")
    assert list(rows["step"]) == [0, 20] and rows[-1] == diagnostics("often")[-1]
    assert rows["mass"][-1] == pytest.approx(35 * np.mean(abs(state["psi"]) ** 2), rel=1e-14)
    assert rows["max_z"][-1] == abs(state["z"]).max()


@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_rough_data_and_their_run_do_not_depend_on_the_ranks(ranks):
    run = "-grid 10,7,9 -init rough -init_seed 4 -dealias -t_end 0.1"
    kgs(f"{run} -output one")
    done = kgs(f"{run} -output many -threads 2", ranks=ranks)
    assert distance("one", "many") < 1e-14
    assert ("would sit idle" in done.stderr) == (ranks == 4)  # 9 planes: 3, 3, 3, 0


def test_the_seed_chooses_the_rough_data():
    for seed in (1, 2):
        kgs(f"-grid 16 -init rough -init_seed {seed} -t_end 0 -output s{seed}")
    assert distance("s1", "s2") > 0.01


def test_the_gaussian_is_that_of_bao_and_zhao():
    kgs("-grid 64,48 -length 12 -origin -6 -init gaussian -c 3 -t_end 0")
    state = load("kgs-run")
    r2 = state["x1"] ** 2 + state["x2"][:, None] ** 2
    np.testing.assert_allclose(state["z"], np.exp(-r2) / 2, atol=1e-14)
    np.testing.assert_allclose(state["z_t"], 9 * np.exp(-r2) / np.sqrt(2), atol=1e-13)
    np.testing.assert_allclose(state["psi"], (1 + 1j) / np.cosh(r2) / 2, atol=1e-14)


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_finds_named_coordinates(engine):
    kgs("-grid 8,6,4 -length 8,3,1 -origin 0,-1,2 -t_end 0.01", ranks=2)
    with xarray.open_dataset("kgs-run/snapshot_000001.h5", engine=engine) as data:
        assert data.z.dims == ("x3", "x2", "x1") and data.attrs["t"] == 0.01
        assert list(data.x2) == [-1, -0.5, 0, 0.5, 1, 1.5]
        assert data.psi_re.sel(x1=3, x2=0, x3=2.25) == load("kgs-run")["psi_re"][1, 2, 3]


def test_overwrite_is_needed_and_deletes_only_what_kgs_wrote():
    kgs("-grid 16 -snapshot_every 0.25 -output a/b/c")
    mine = ["notes.txt", "snapshot_best.h5", "snapshot_000003.h5.bak", "snapshot_3.h5"]
    for name in mine:
        Path("a/b/c", name).write_text("mine")
    before = contents("a")
    assert "-overwrite" in error_of("-grid 16 -output a/b/c")
    assert "would be deleted" in error_of(
        "-overwrite -output a/b/c -init_file a/b/c/snapshot_000001.h5")
    assert contents("a") == before
    kgs("-grid 16 -output a/b/c -overwrite")
    assert not Path("a/b/c/snapshot_000003.h5").exists()
    assert all(Path("a/b/c", name).read_text() == "mine" for name in mine)


def test_a_users_own_run_opts_is_kept():
    Path("run.opts").write_text("-grid 2*16  # mine\n")
    kgs("-options_file run.opts -output . -overwrite")
    assert Path("run.opts.kept1").read_text() == "-grid 2*16  # mine\n"


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_blow_up_names_its_step_and_spares_the_snapshots(ranks):
    message = error_of("-grid 32,6 -scheme ua1 -dt 0.5 -t_end 500 -snapshot_every 2",
                       code=1, ranks=ranks)
    step = int(re.search(r"not finite after step (\d+).*smaller -dt", message)[1])
    states = [load(path) for path in snapshots("kgs-run")]
    assert len(states) == (step - 1) // 4 + 1 > 1
    assert all(np.isfinite(s["psi"]).all() for s in states)
    assert not Path("kgs-run/checkpoint.h5").exists()


def test_a_coarse_grid_is_warned_of_once():
    assert kgs("-grid 12").stderr.count("too coarse") == 1


@pytest.mark.parametrize("folder", ["a b 'c' \"d\" #e &f <é> $g \\h:", os.fsdecode(b"-\xe9\n")])
def test_run_opts_repeats_a_run_exactly(folder):
    kgs("-grid 16,12 -length 2*pi,1/3 -c 10/3 -steps 7 -snapshot_every 0.4 -init rough",
        "-init_z", "-sin (x) * c", f"-output={folder}", ranks=2)
    os.rename(folder, "first")
    kgs("-options_file first/run.opts", ranks=2)
    assert_same_results("first", folder)
    assert contents("first")["run.opts"] == contents(folder)["run.opts"]


def test_measured_plans_are_cached_and_a_broken_cache_is_harmless():
    kgs("-grid 48,40 -t_end 0.1 -output a")
    [wisdom] = Path(os.environ["XDG_CACHE_HOME"], "kgs").iterdir()
    written = wisdom.stat().st_mtime_ns
    kgs("-grid 48,40 -t_end 0.1 -output b")
    assert_same_results("a", "b")
    assert wisdom.stat().st_mtime_ns == written
    garbles = [lambda text: text[:150],  # and one that FFTW can parse, and aborts on:
               lambda text: re.sub(r"(?m)^(  \(\w+ \d+) #x\w+", r"\1 #xffffffff", text)]
    for garble in garbles:
        wisdom.write_text(garbled := garble(wisdom.read_text()))
        kgs("-grid 48,40 -t_end 0.1 -output c -overwrite")
        assert distance("a", "c") < 1e-13 and wisdom.read_text() != garbled


def test_log_view_counts_the_events():
    log = kgs("-grid 16,16 -steps 5 -log_view", ranks=2).stdout
    counts = {name: int(count) for name, count in re.findall(r"^Kgs(\w+) +(\d+)", log, re.M)}
    assert (counts["Step"], counts["SnapshotIO"], counts["CheckpointIO"]) == (5, 2, 1)
    assert min(counts[name] for name in ("Transform", "Transpose", "Pointwise", "Diagnostics")) > 5


def test_a_dry_run_sizes_a_huge_run_and_writes_nothing():
    done = kgs("-grid 4096,4096,4096 -t_end 2 -dt 1e-3 -snapshot_every 1 -dry_run 1000")
    assert "2000 steps" in done.stdout and "819 of 5 planes along x3, 1 of 1" in done.stdout
    assert "2.2 TB per snapshot" in done.stdout
    assert re.search("180 of the 1000 ranks would sit idle.* 820 or 1024", done.stderr)
    assert os.listdir() == [] and contents(os.environ["XDG_CACHE_HOME"]) == {}


def test_a_run_that_cannot_fit_is_refused_with_the_figure():
    message = error_of("-grid 8192,8192,8192", code=1, ranks=2)
    assert re.search(rf"needs [\d.]+ TB of memory on {os.uname().nodename},", message)
    assert os.listdir() == []
