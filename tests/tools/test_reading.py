"""open_run and kgs-plot: the right values, from as little of the files as can be."""

import shutil
from functools import partial
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from harness import contents, kgs
from kgs import InputError, open_run
from kgs.cli import main
from kgs.plot.fields import draw_fields
from kgs.plot.quantities import QUANTITIES
from kgs.plot.spectra import draw_spectra
from kgs.plot.cut import Cut, parse_slices
from kgs.run import find_run, read_diagnostics
from PIL import Image

PICTURES = ["animation.gif", "fields.png", "invariants.png", "spectra.png"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


def cached_run(folder, options):
    if not folder.exists():
        kgs(options, "-output", folder)
    return folder


@pytest.fixture
def volume(made):
    """At t = 0, z = x1 + 10 x2 + 100 x3."""
    return cached_run(made / "volume", "-grid 4,6,8 -length 1,3,8 -origin 0,-1,2 -t_end 0.002 "
                      "-snapshot_every 0.001 -init_z x+10*y+100*z -init_psi_im y")


@pytest.fixture
def line(made):
    """z = cos 2t and ψ = 3e^{i(5x − 12.5t)}."""
    run = cached_run(made / "line", "-grid 32 -scheme limit -c 2^0.5 -init_z 1 -init_psi_abs 3 "
                     "-init_psi_arg 5*x -t_end 1.5 -snapshot_every 0.5")
    return shutil.copytree(run, Path("line"))


@pytest.fixture
def reads(monkeypatch):
    """The number of values in each read from an HDF5 dataset."""
    sizes, read = [], h5py.Dataset.__getitem__

    def counted(dataset, index):
        values = read(dataset, index)
        sizes.append(np.size(values))
        return values
    monkeypatch.setattr(h5py.Dataset, "__getitem__", counted)
    return sizes


def cut_of(folder, *slices):
    run = find_run(folder)
    return Cut(run, parse_slices(slices, run.snapshots[0].grid))


def plot(*arguments):
    return main("plot", list(map(str, arguments)))


def test_a_dataset_has_its_values_at_their_coordinates(volume):
    run = open_run(volume)
    assert run.z.dims == ("t", "x3", "x2", "x1") and list(run.t) == [0, 0.001, 0.002]
    start = run.sel(t=0)
    assert abs(start.z - (run.x1 + 10 * run.x2 + 100 * run.x3)).max() < 1e-10
    assert abs(start.psi - 1j * run.x2).max() < 1e-13


def test_a_dataset_reads_only_what_is_used(volume, reads):
    run = open_run(volume)
    repr(run)
    row = run.z.sel(x3=4, x1=0.25)
    assert reads == []
    assert row.values.shape == (3, 6) and reads == [6, 6, 6]


@pytest.mark.parametrize("index", [-1, (slice(None, None, -1), 2), ([2, 0], slice(1, 7, 2), [5, 1]),
                                   slice(0, 0), (1, 2, 3, -1)])
def test_lazy_indexing_agrees_with_indexing_in_memory(volume, index):
    assert open_run(volume).psi[index].equals(open_run(volume).load().psi[index])


def test_a_dataset_outlives_a_change_of_folder(line, monkeypatch):
    run = open_run(line)
    monkeypatch.chdir(line)
    assert abs(run.z - np.cos(2 * run.t)).max() < 1e-13
    with pytest.raises(InputError, match="does not exist"):
        open_run(line)


@pytest.mark.parametrize("hold", [
    h5py.File, partial(h5py.File, mode="r+"), partial(h5py.File, locking=True),
    partial(h5py.File, locking="best-effort"), partial(xarray.open_dataset, engine="netcdf4"),
    partial(xarray.open_dataset, engine="h5netcdf")])
def test_a_run_opens_while_this_process_holds_a_snapshot_open(line, hold):
    with hold(line / "snapshot_000001.h5"):
        run = open_run(line)
        assert len(run.t) == 4 and abs(run.z - np.cos(2 * run.t)).max() < 1e-13


@pytest.mark.parametrize("size", [0, 100, -8])
def test_a_truncated_snapshot_is_skipped_with_a_warning(line, size):
    cut = line / "snapshot_000002.h5"
    cut.write_bytes(cut.read_bytes()[:size])
    with pytest.warns(UserWarning, match="snapshot_000002.h5.*going on without it"):
        assert list(open_run(line).t) == [0, 0.5, 1.5]
        assert main("compare", [str(line), str(line), "--all"]) == 0
    for whole in line.glob("snapshot_00000[013].h5"):
        whole.unlink()
    for nothing_else in (line, cut):
        with pytest.raises(InputError, match="damaged"):
            open_run(nothing_else)


def test_pictures_of_a_volume_read_only_their_plane(volume, reads):
    assert plot(volume, "--slice", "x2=0.5", "--output", "out") == 0
    assert sorted(contents("out")) == PICTURES and set(reads) == {4 * 8}
    assert Image.open("out/animation.gif").n_frames == 3


def test_a_slice_is_drawn_in_its_place(volume):
    cut = cut_of(volume, "x2=0.6")
    (panel,) = draw_fields(cut, [QUANTITIES["z"]], cut.run.snapshots[0]).axes
    (image,) = panel.images
    assert (panel.get_xlabel(), panel.get_ylabel(), image.origin) == ("x1", "x3", "lower")
    assert image.get_extent() == pytest.approx([-0.125, 0.875, 1.5, 9.5])
    assert np.allclose(image.get_array(), np.arange(4) / 4 + 5 + 100 * np.arange(2, 10)[:, None])


def test_scales_hold_the_whole_run_at_every_time(line):
    cut = cut_of(line)
    for snapshot in cut.run.snapshots[1:3]:
        curve, history = draw_fields(cut, [QUANTITIES["z"]], snapshot).axes
        assert np.allclose(curve.lines[0].get_ydata(), np.cos(2 * snapshot.t))
        assert curve.get_ylim() == pytest.approx((np.cos(3) - 0.1, 1.1), abs=1e-3)
        assert history.collections[0].get_clim() == pytest.approx((-1, 1))


def test_the_spectrum_of_a_plane_wave_is_one_peak(line):
    cut = cut_of(line)
    figure = draw_spectra(cut, [QUANTITIES["density"]], cut.run.snapshots[-1])
    k, amplitude = figure.axes[0].lines[1].get_data()
    assert np.allclose(amplitude, 3 * (k == 5)) and k[-1] == 16


def test_a_run_in_progress_with_an_awkward_name_is_drawn(line, capsys):
    run = line.rename("a $\\frac$ & 'é' [1] 波 \udcff")
    (run / "snapshot_000001.h5").rename(run / "snapshot_000001.h5.part")
    for late in run.glob("snapshot_00000[23].h5"):
        late.unlink()
    lines = (run / "diagnostics.csv").read_text().splitlines(keepends=True)
    (run / "diagnostics.csv").write_text("".join(lines[:4]) + lines[4][:-5])
    assert len(read_diagnostics(run)["t"]) == 3
    assert plot(run) == 0
    assert sorted(contents(run / "plots")) == PICTURES[1:]
    assert "No animation" in capsys.readouterr().out
    (run / "diagnostics.csv").write_text(lines[0][:9])
    assert plot(run, "--kind", "invariants") == 2


@pytest.mark.parametrize("name", ["a.png", "a.pdf", "a.svg", "a.gif"])
def test_only_our_own_pictures_are_replaced(line, name):
    options = (line, "--output", name, "--frames", 2, "--field")
    assert plot(*options, "z") == 0
    first = Path(name).read_bytes()
    assert plot(*options, "psi_arg") == 0 and Path(name).read_bytes() != first
    Path(name).write_text("mine")
    assert plot(*options, "z") == 2 and Path(name).read_text() == "mine"


@pytest.mark.parametrize("options, words", [
    ("--slice x2", "axes are x1"), ("--slice x1=9", "from 0 to 6.28"), ("--slice x1", "no axis"),
    ("--slice x1=a", "give a number"), ("--time nan", "--time"), ("--field u", "psi_abs"),
    ("--frames 0", "above 0"), ("--output line/run.opts", "is a file"),
    ("--output a.jpg", ".png"), ("--kind fields --kind spectra --output a.png", "one --kind")])
def test_bad_options_get_one_line_and_write_nothing(line, capsys, options, words):
    before = contents(".")
    assert plot(line, *options.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert words in message and contents(".") == before


def test_a_dataset_does_not_give_the_fields_of_a_run_that_replaced_its_own():
    kgs("-grid 8 -steps 1 -c 1 -views", "v: every=1")
    first, frames = open_run("kgs-run"), open_run("kgs-run", "v")
    kept = first.isel(t=0).load()
    kgs("-grid 8 -steps 1 -c 5 -overwrite -views", "v: every=1")
    for stale in (first, frames):
        with pytest.raises(InputError, match="was replaced"):
            stale.z[-1].values
    assert kept.psi.values.any() and open_run("kgs-run").z[-1].values.any()


def test_a_long_run_opens_from_its_index_and_notices_a_stranger(monkeypatch):
    kgs("-grid 8 -t_end 120 -dt 0.5 -snapshot_every 1 -init plane_wave")
    opened, file = [], h5py.File
    monkeypatch.setattr(h5py, "File", lambda path, *rest, **how:
                        opened.append(path) or file(path, *rest, **how))
    run = open_run("kgs-run")
    assert len(opened) <= 3 and list(run.t) == list(range(121))
    assert run.step[7] == 14 and list(run.step) == list(range(0, 241, 2))
    assert float(run.z[100, 0]) == pytest.approx(1 - np.cos(100) / 2)
    shutil.copy("kgs-run/snapshot_000003.h5", "kgs-run/snapshot_000005.h5")
    with pytest.raises(InputError, match="snapshots.xdmf"):
        open_run("kgs-run").z[5].values


def test_a_phase_that_wraps_has_no_dark_seam():
    """The phase stays within 0.3 of ±π, where every colour is light."""
    kgs("-grid 700,700 -t_end 0 -fft_plan estimate -init_psi_abs 1 -init_psi_arg pi+0.3*sin(9*x+y)")
    run = find_run("kgs-run")
    figure = draw_fields(Cut(run, {}), [QUANTITIES["psi_arg"]], run.snapshots[0])
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3]
    (left, low), (right, high) = figure.axes[0].bbox.get_points().astype(int)
    assert pixels[low + 4:high - 4, left + 4:right - 4].mean(axis=-1).min() > 170
