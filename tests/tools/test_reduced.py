"""open_run and kgs-plot on views, series and spectra."""

import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import contents, kgs
from kgs import InputError, open_run
from kgs.cli import main
from kgs.frequencies import frequency_spectrum, spline, strongest
from kgs.plot.cut import Cut
from kgs.plot.fields import draw_fields
from kgs.plot.quantities import QUANTITIES
from kgs.plot.series import draw_series
from kgs.plot.shells import draw_shells
from kgs.views import find_frames
from PIL import Image


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.fixture
def run(made):
    """z = cos 2t and ψ = 3e^{i(2x₁ − 2t)}."""
    if not (made / "waves").exists():
        kgs("-grid 8,7,4 -length 2*pi,7,8 -origin 0,-1,2 -scheme limit -c 2^0.5 -init_z 1 -dt 0.1 "
            "-init_psi_abs 3 -init_psi_arg 2*x -t_end 20 -spectra_every 4 -fft_plan estimate",
            "-views", "side: x2=2 every=5 precision=double; $a^$: x3=4 stride=3 every=10 "
            "fields=density", "-probes", "0,0,2; $_$: pi,1,4", "-integrals", "$\\a$, b: z_field",
            "-output", made / "waves")
    return shutil.copytree(made / "waves", Path("run"))


def plot(*arguments):
    return main("plot", list(map(str, arguments)))


def test_a_view_opens_as_that_part_of_the_snapshots(run):
    whole, side, thin = open_run(run), open_run(run, view="side"), open_run(run / "views/$a^$")
    assert side.z.dims == ("t", "x3", "x1") and list(side.step) == [0, 50, 100, 150, 200]
    assert side.psi.sel(t=20).equals(whole.psi.sel(t=20, x2=2))
    assert abs(side.z - np.cos(2 * side.t)).max() < 1e-11
    assert list(thin) == ["density"] and abs(thin.density - 9).max() < 1e-5
    assert np.array_equal(thin.x1, whole.x1[::3]) and list(thin.x2) == [-1, 2, 5] and thin.x3 == 4
    assert open_run(run / "views/side/frame_000002.h5").t == 10


def test_opening_a_view_opens_only_frames_that_its_index_cannot_vouch_for(run, monkeypatch):
    opened, file = set(), h5py.File
    monkeypatch.setattr(h5py, "File", lambda path, *rest, **how:
                        opened.add(path.name[-4]) or file(path, *rest, **how))
    times = list(open_run(run, "side").t)
    assert opened == {"0", "4"}
    (run / "views/side/frames.xdmf").unlink()
    assert list(open_run(run, "side").t) == times == [0, 5, 10, 15, 20]


def test_a_missing_or_torn_frame_is_left_out(run):
    (run / "views/side/frame_000001.h5").unlink()
    (run / "views/side/frame_000003.h5").write_bytes(b"torn")
    with pytest.warns(UserWarning, match="frame_000003.h5.*going on without it"):
        assert list(open_run(run, "side").t) == [0, 10, 20]


def test_the_series_and_the_spectra_open_while_they_are_written(run):
    for name in ("series.csv", "spectra.csv"):
        (run / name).write_bytes((run / name).read_bytes()[:-5])
    series, spectra = open_run(run / "series.csv"), open_run(run / "spectra.csv")
    assert list(series.step) == list(range(200)) and list(spectra.t) == [0, 4, 8, 12, 16]
    assert abs(series["$\\a$, b"] - 112 * np.pi * np.cos(2 * series.t)).max() < 1e-8
    assert series.z_t_2.position.endswith("x1 = 3.14159265359, x2 = 1, x3 = 4")
    assert abs(spectra.psi - 3 * np.sqrt(112 * np.pi) * (spectra.k == 2)).max() < 1e-10
    with pytest.raises(InputError, match="no rows"):
        open_run(run / "other.csv")


@pytest.mark.parametrize("seed", range(3))
def test_frequencies_are_found_from_uneven_times(seed):
    """Stretches of unequal steps, as -tolerance takes them."""
    rng = np.random.default_rng(seed)
    t = 5 + np.cumsum(np.repeat(rng.uniform(0.02, 0.15, 20), 100))
    values = 7 + 0.1 * t + 2 * np.cos(3 * t) + 0.05 * np.sin(11 * t)
    omega, amplitude = frequency_spectrum(t, values)
    assert strongest(omega, amplitude) == pytest.approx(3, abs=1e-3)
    assert amplitude.max() == pytest.approx(2, rel=0.02)
    assert amplitude[abs(omega - 11) < 0.1].max() == pytest.approx(0.05, rel=0.05)
    assert amplitude[(abs(omega - 3) > 1) & (abs(omega - 11) > 1) & (omega < 15)].max() < 0.01


def test_steps_that_take_turns_in_length_make_no_false_peak():
    t = np.cumsum(np.tile([0.2, 0.2, 0.2, 0.02, 0.02, 0.02], 300))
    omega, amplitude = frequency_spectrum(t, np.cos(4 * t))
    assert amplitude.max() == pytest.approx(1, rel=0.02)
    assert amplitude[abs(omega - 4) > 1].max() < 2e-3


def test_the_spline_has_order_four_on_uneven_times():
    def error(count):
        t = np.pi * np.linspace(0, 1, count) ** 1.5
        at = np.linspace(0, np.pi, 1000)
        return abs(spline(t, np.sin(t), at) - np.sin(at)).max()

    assert np.log2(error(40) / error(80)) == pytest.approx(4, abs=0.2)


def test_the_picture_of_a_series_has_its_curves_and_their_frequency(run):
    figure = draw_series(find_frames(run), [QUANTITIES["z"], QUANTITIES["psi_abs"]])
    z, of_z, size, of_size, _, of_integral = figure.axes
    t, values = z.lines[1].get_data()
    assert np.allclose(values, np.cos(2 * t)) and np.allclose(size.lines[0].get_ydata(), 3)
    for panel in (of_z, of_integral):
        assert float(panel.lines[0].get_label().split()[-1]) == pytest.approx(2, abs=0.01)
    assert not of_size.lines


def test_the_picture_of_the_shells_has_the_wave_at_every_time(run):
    curves, _, history, _ = draw_shells(find_frames(run)).axes
    assert {line.get_xdata()[line.get_ydata().argmax()] for line in curves.lines[:-1]} == {2}
    assert list(history.collections[0].get_array().reshape(6, -1).argmax(axis=1)) == [2] * 6


def test_a_thinned_slice_is_drawn_in_its_place(run):
    cut = Cut(find_frames(run, "$a^$"), {})
    (panel,) = draw_fields(cut, [QUANTITIES["psi_abs"]], cut.run.snapshots[0]).axes
    assert panel.images[0].get_extent() == pytest.approx([-3 * np.pi / 8, 15 * np.pi / 8,
                                                          -2.5, 6.5])
    assert np.allclose(panel.images[0].get_array(), 3) and cut.place == "x3 = 4"


def test_absorbing_layers_are_marked_on_the_axes_that_have_them():
    kgs("-grid 8,8,8 -length 10,20,30 -origin -5 -absorb 2,0,6 -t_end 0 -views x1=0,stride=3")
    for view, held, due in [(None, {1: 0}, [(0, -3), (0, 3), (1, 1), (1, 19)]),
                            (None, {0: 0, 2: 0}, []), ("view_1", {}, [(1, 1), (1, 19)])]:
        cut = Cut(find_frames("kgs-run", view), held)
        (panel,) = draw_fields(cut, [QUANTITIES["z"]], cut.run.snapshots[0]).axes
        edges = [(axis, ends[0]) for line in panel.lines
                 for axis, ends in enumerate(line.get_data())
                 if len(ends) == 2 and not np.ptp(ends)]
        assert edges == due and len(panel.patches) == len(due)


def test_one_command_draws_all_that_a_run_wrote(run):
    shutil.rmtree(run / "views/side")
    assert plot(run, "--field", "density") == 0
    assert sorted(contents(run / "plots")) == [
        "$a^$_animation.gif", "$a^$_fields.png", "fields.png", "invariants.png", "series.png",
        "shells.png", "spectra.png"]
    assert Image.open(run / "plots/$a^$_animation.gif").n_frames == 3


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_a_view_becomes_an_mp4_that_only_we_replace(run):
    film = Path("a:b $c.mp4")
    options = (run, "--view", "side", "--field", "z", "--output", film)
    assert plot(*options, "--frames", 3) == 0 and plot(*options) == 0
    count = subprocess.run("ffprobe -v error -show_entries stream=nb_frames -of csv=p=0".split()
                           + [film.absolute()], capture_output=True, text=True, check=True)
    assert int(count.stdout) == 5
    film.write_text("mine")
    assert plot(*options) == 2 and film.read_text() == "mine"


@pytest.mark.parametrize("options, words", [
    ("--view up", "its views are $a^$, side"), ("--view ../views/side", "no view"),
    ("--view $a^$ --field z", "holds only density"), ("--view side --slice x2", "are x1, x3"),
    ("--view side --kind spectra", "whole field"), ("--kind animation", "--view"),
    ("--view side --output a.mp4", "needs ffmpeg")])
def test_bad_options_get_one_line_and_write_nothing(run, capsys, monkeypatch, options, words):
    before = contents(".")
    monkeypatch.setenv("PATH", "")
    assert plot(run, *options.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert words in message and contents(".") == before


def test_a_frame_is_not_taken_for_a_whole_state(run, capsys):
    assert main("compare", [str(run), str(run / "views/side/frame_000004.h5")]) == 2
    assert "not a whole state" in capsys.readouterr().err
