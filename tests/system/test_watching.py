"""Views, series and spectra hold the snapshots' values, and keep their promises."""

import csv
import os
import random
import re
import shutil
import time
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from harness import FIELDS, contents, error_of, kgs, load, needs_root, snapshots, wait_for
from launches import kill, running
from test_limits import disk, mount

# On 4 ranks, the 9 planes leave the last rank empty.
VOLUME = ("-grid 6,5,9 -length 3,5,4.5 -origin -1,0,2 -c 3 -init rough -t_end 0.03 -dt 0.004 "
          "-snapshot_every 0.01 -fft_plan estimate")
VIEWS = {
    "top": ("x3=6.1 precision=double", np.s_[8]),
    "side": ("x1=0.4 stride=2 fields=psi_abs,psi_arg,density", np.s_[::2, ::2, 3]),
    "line": ("x2=5 x3=3.5", np.s_[3, 0]),
    "thin": ("stride=4 fields=z_t", np.s_[::4, ::4, ::4]),
    "all": ("precision=double", np.s_[...])}

PLANE = "-grid 10,6 -c 4 -dt 0.01 -t_end 0.4 -fft_plan estimate"
WATCH = ("-views a:x2=0,every=0.03;b:stride=3,every=0.1 -probes 1,2 -integrals left:density*(x<3) "
         "-spectra_every 0.05")


def frames(view, folder="kgs-run"):
    return sorted(Path(folder, "views", view).glob("frame_*.h5"))


def read(path):
    with h5py.File(path) as file:
        return {**file.attrs, **{name: file[name][...] for name in file}}


def steps_of(view):
    """Also checks that the index lists just these frames."""
    index = ElementTree.parse(Path("kgs-run/views", view, "frames.xdmf"))
    listed = [item.get("Value") for item in index.iterfind(".//Information[@Name='file']")]
    assert listed == [path.name for path in frames(view)]
    return [read(path)["step"] for path in frames(view)]


def table(name="series.csv"):
    return np.genfromtxt(Path("kgs-run", name), delimiter=",", names=True, ndmin=1)


def reduced(folder):
    return {name: data for name, data in contents(folder).items()
            if name.startswith(("views", "series", "spectra"))}


def shell_norms(state, Omega=lambda K: 3 * np.sqrt(9 + K)):
    k = np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n, length / n) for n, length
                      in zip(state["z"].shape, state["length"][::-1])), indexing="ij")
    K = sum(part ** 2 for part in k)
    z, z_t, psi = (np.fft.fftn(state[name], norm="forward") for name in ("z", "z_t", "psi"))
    shell = (K ** 0.5 * min(state["length"]) / (2 * np.pi) + 0.5 + 1e-8).astype(int).ravel()
    return [np.sqrt(np.prod(state["length"]) * np.bincount(shell, abs(f.ravel()) ** 2))
            for f in (z - 1j * z_t / Omega(K), psi)]


def check_frame(frame, state, index, double):
    psi = state["psi"]
    derived = {"psi_abs": abs(psi), "psi_arg": np.angle(psi), "density": abs(psi) ** 2}
    assert frame["t"] == state["t"] and frame["step"] == state["step"]
    for name in frame["fields"].decode().split(","):
        assert frame[name].dtype == (np.float64 if double else np.float32)
        if name in FIELDS:
            assert np.array_equal(frame[name], state[name][index].astype(frame[name].dtype))
        else:
            np.testing.assert_allclose(frame[name], derived[name][index], rtol=1e-7)
    for name, grid in zip(("x3", "x2", "x1"), np.meshgrid(
            state["x3"], state["x2"], state["x1"], indexing="ij")):
        assert np.array_equal(np.ravel(frame[name]), np.unique(grid[index]))


@pytest.mark.parametrize("ranks, stepping", [
    (1, "-scheme ua2 -threads 2"), (2, "-scheme split6 -absorb 1"), (3, "-tolerance 1e-4"),
    (4, "-scheme filon4")])
def test_values_are_those_of_the_snapshots_which_keep_every_byte(ranks, stepping):
    views = "; ".join(f"{name}: {words} every=0.01" for name, (words, _) in VIEWS.items())
    kgs(f"{VOLUME} {stepping} -output plain", ranks=ranks)
    kgs(f"{VOLUME} {stepping} -spectra_every 0.01", "-views", views, "-probes", "0,1,2; 1.4,3.9,6",
        "-integrals", "left: density*(x<0); z_field*t + psi_im*r", ranks=ranks)
    plain, watched = contents("plain"), contents("kgs-run")
    assert [name for name in plain if plain[name] != watched[name]
            and name not in ("run.opts", "checkpoint.h5")] == []

    series, spectra = table(), table("spectra.csv")
    assert list(series["step"]) == list(range(load("plain")["step"] + 1))
    for number, state in enumerate(map(load, snapshots("plain"))):
        for name, (words, index) in VIEWS.items():
            check_frame(read(frames(name)[number]), state, index, "double" in words)
        row = series[state["step"]]
        assert list(row)[1:10] == [state["t"], *(state[name][point] for point in
                                                 ((0, 1, 2), (8, 4, 5)) for name in FIELDS)]
        z, y, x = np.meshgrid(state["x3"], state["x2"], state["x1"], indexing="ij")
        sums = [(abs(state["psi"]) ** 2 * (x < 0)).sum(),
                (state["z"] * state["t"] + state["psi_im"] * np.sqrt(x * x + y * y + z * z)).sum()]
        assert [row["left"], row["integral_2"]] == pytest.approx(np.array(sums) / 4, abs=1e-13)
        rows = spectra[spectra["step"] == state["step"]]
        np.testing.assert_allclose([rows["u"], rows["psi"]], shell_norms(state), atol=1e-14)
        np.testing.assert_allclose(rows["k"], 2 * np.pi / 3 * np.arange(len(rows)))


@pytest.mark.parametrize("stepping", ["-dt 0.012", "-tolerance 1e-7"])
def test_a_fixed_step_or_a_default_period_waits_for_the_first_step_that_reaches_it(stepping):
    kgs(f"-grid 32 -c 2 {stepping} -t_end 2.05 -snapshot_every 0.7 -probes 0 -views "
        "every=0.25;stride=2 -spectra_every 0.5 -fft_plan estimate")
    t = table()["t"]
    assert np.ptp(np.diff(t)) > 1e-5

    def due(every):
        return sorted({*np.searchsorted(t, np.arange(0, 2.05, every) - 1e-12), len(t) - 1})
    assert steps_of("view_2") == due(0.0205)
    if "-dt" in stepping:
        assert steps_of("view_1") == due(0.25)
        assert list(np.unique(table("spectra.csv")["step"])) == due(0.5)


@pytest.mark.parametrize("ranks, stepping, kills", [
    (1, "", 2), pytest.param(2, "-tolerance 1e-9", 3, marks=pytest.mark.slow),
    pytest.param(3, "-scheme split6 -absorb 2", 10, marks=pytest.mark.slow)])
def test_a_chain_of_stops_and_kills_leaves_the_files_of_an_unbroken_run(ranks, stepping, kills):
    run = f"{PLANE} {WATCH} -t_end {3 + kills / 5} -dt 0.003 {stepping} -resume"
    kgs(f"{run} -output whole", ranks=ranks)
    rng, rewound = random.Random(ranks), 0
    for _ in range(kills):
        kgs(f"{run} -stop_after {rng.randint(1, 30)}", ranks=ranks, code=75)
        count = len(frames("a"))
        with running(run, ranks) as launch:
            wait_for(lambda: len(frames("a")) > count + 1)
            time.sleep(rng.uniform(0, 0.003))
            kill(launch)
        rewound += read(frames("a")[-1])["step"] > read("kgs-run/checkpoint.h5")["step"]
    kgs(run, ranks=ranks)
    whole, parts = reduced("whole"), reduced("kgs-run")
    assert rewound > 0 and sorted(whole) == sorted(parts)
    assert [name for name in whole if whole[name] != parts[name]] == []


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return tmp_path_factory.mktemp("runs") / "overtaken"


@pytest.fixture
def overtaken(made):
    """A run that died at step 25, with its checkpoint at step 10."""
    if not made.exists():
        kgs(f"{PLANE} {WATCH} -stop_after 10 -output", made, code=75)
        kgs("-resume -stop_after 15 -output", made, code=75)
        (made / "checkpoint.prev.h5").replace(made / "checkpoint.h5")
    shutil.copytree(made, "kgs-run")
    return reduced("kgs-run")


def test_what_changes_on_a_resume_is_set_aside_and_the_rest_goes_on(overtaken):
    views = "a: x2=0 every=0.1; b: stride=2 every=0.2; c: x1=1 every=0.25"
    done = kgs("-resume -probes 2,2 -spectra_every 0.2 -views", views)
    assert "views/b.kept1" in done.stderr and "series.kept1.csv" in done.stderr
    assert {view: steps_of(view) for view in os.listdir("kgs-run/views")} == {
        "a": [0, 3, 6, 9, 20, 30, 40], "b": [10, 20, 40], "b.kept1": [0, 10], "c": [10, 25, 40]}
    now = reduced("kgs-run")
    assert now["views/b.kept1/frame_000001.h5"] == overtaken["views/b/frame_000001.h5"]
    assert now["series.kept1.txt"] == overtaken["series.txt"] != now["series.txt"]
    assert overtaken["series.csv"].startswith(now["series.kept1.csv"])
    assert [*table("series.kept1.csv")["step"], *table()["step"]] == [*range(11), *range(10, 41)]
    assert list(np.unique(table("spectra.csv")["step"])) == [0, 5, 10, 20, 40]

    Path("kgs-run/views/a/notes.txt").write_text("mine")
    kgs(f"{PLANE} -t_end 0 -overwrite")
    assert reduced("kgs-run") == {"views/a/notes.txt": b"mine"}


def test_what_is_dropped_on_a_resume_is_rewound_but_a_users_copy_is_not(overtaken):
    shutil.copytree("kgs-run/views/a", "kgs-run/views/copy")
    kgs("-resume -views none -probes none -integrals None -spectra_every 0")
    assert steps_of("a") == [0, 3, 6, 9] and steps_of("copy") == list(range(0, 25, 3))
    assert table()["step"][-1] == table("spectra.csv")["step"][-1] == 10


def test_frames_that_were_moved_away_or_torn_disturb_no_other(overtaken):
    a, b = frames("a"), frames("b")
    for path in a[:4] + [b[0].with_name("frames.xdmf")]:
        path.unlink()
    a[5].write_bytes(b"")
    a[6].write_bytes(a[6].read_bytes()[:99])
    assert kgs("-resume").stderr.count("cannot be read") == 1
    assert frames("a")[0].name == "frame_000004.h5" and steps_of("a") == [*range(12, 40, 3), 40]
    assert steps_of("b") == [0, 10, 20, 30, 40]
    assert frames("a")[2].read_bytes() == overtaken["views/a/frame_000006.h5"]


def test_a_users_own_series_files_are_kept():
    os.mkdir("kgs-run")
    for name in ("series.csv", "series.txt", "spectra.csv"):
        Path("kgs-run", name).write_text("mine\n")
    kgs(f"{PLANE} -probes 0,0")
    assert {name for name, data in reduced("kgs-run").items() if data == b"mine\n"} == {
        "series.csv.kept1", "series.txt.kept1", "spectra.csv"}


@pytest.mark.parametrize("probe, first_step", [("1,2", 0), ("2,2", 10)])
def test_a_series_without_its_legend_goes_on_only_if_unchanged(overtaken, probe, first_step):
    os.remove("kgs-run/series.txt")
    kgs(f"-resume -t_end 0.3 -probes {probe}")
    assert list(table()["step"]) == list(range(first_step, 31))
    assert reduced("kgs-run").get("series.kept1.csv") == (
        overtaken["series.csv"] if first_step else None)


def test_an_integral_that_returns_with_another_constant_starts_a_new_series():
    kgs(f"{PLANE} -define a=1;b=1 -integrals w:a -stop_after 5", code=75)
    kgs("-resume -define b=2 -stop_after 5", code=75)
    kgs("-resume -integrals none -stop_after 5", code=75)
    kgs("-resume -integrals w:a -define a=2")
    assert table("series.kept1.csv")["w"] == pytest.approx([4 * np.pi ** 2] * 11)
    assert table()["w"] == pytest.approx([8 * np.pi ** 2] * 26)


def test_the_longest_list_of_integrals_is_taken_and_resumed():
    names = [f"the_integral_with_the_number_{n}" for n in range(10000)]
    Path("many.opts").write_text(
        f'-integrals "{"; ".join(f"{name}: {n}" for n, name in enumerate(names))}"')
    kgs("-grid 4 -length 1 -steps 2 -options_file many.opts -stop_after 1", code=75)
    kgs("-resume")
    header, *rows = csv.reader(Path("kgs-run/series.csv").read_text().splitlines())
    assert header[2:] == names and [row[2:] for row in rows] == [list(map(str, range(10000)))] * 3


def test_names_stay_text():
    name = "<é> & \"q\", $(x) %s"
    done = kgs(f"{PLANE} -stop_after 2", "-views", f"{name}: x1=0", "-integrals",
               f"{name}: 1; pole: 1/x", code=75)
    assert done.stderr.count("entry 2: the formula is not finite") == 1
    assert "kept" not in kgs("-resume").stderr
    assert steps_of(name) == list(range(41))
    header, *rows = csv.reader(Path("kgs-run/series.csv").read_text().splitlines())
    assert header == ["step", "t", name, "pole"] and len(rows) == 41
    assert float(rows[-1][2]) == pytest.approx(4 * np.pi ** 2)


def test_a_dry_run_counts_them_and_the_closing_line_divides_the_time():
    run = "-grid 64,48 -t_end 0.2 -views fields=z,density,every=0.01 -probes 0,0 -spectra_every 0.1"
    said = kgs(f"{run} -dry_run").stdout
    assert all(words in said for words in ("21 frames", "21 rows", "41 shells of |k|; up to 3"))
    with_them, without = (float(re.search(r"disk +up to (\S+) ([kM])B", text).expand(r"\1e\2")
                                .replace("k", "3").replace("M", "6"))
                          for text in (said, kgs("-grid 64,48 -t_end 0.2 -dry_run").stdout))
    closing = kgs(f"{run} -fft_plan estimate").stdout
    assert 1 <= (with_them - without) / sum(map(len, reduced("kgs-run").values())) < 1.15
    shares = re.search(r"Wall time .*: start .* \((\d+)%\), steps .* \((\d+)%\), "
                       r"output .* \((\d+)%\), checkpoints .* \((\d+)%\)\.", closing).groups()
    assert abs(sum(map(int, shares)) - 100) <= 2


def test_a_state_that_is_not_finite_is_never_written():
    message = error_of("-grid 16 -scheme ua1 -init_psi_re 1e6*cos(x) -dt 0.5 -t_end 1000 "
                       "-diagnostics_every 1000 -probes 0 -views every=0.5,precision=double",
                       code=1)
    assert "not finite" in message and len(table()) == len(frames("view_1")) > 1
    assert np.isfinite(table().tolist()).all()


@pytest.mark.slow
@needs_root
def test_a_full_disk_leaves_whole_frames_and_the_run_resumes():
    run = "-grid 16,16,9 -t_end 0.3 -views x2=0,every=0.01;fields=z,every=0.01 -fft_plan estimate"
    kgs(f"{run} -output whole", ranks=3)
    with disk("tmpfs", "size=700k"):
        kgs(f"{run} -output disk -stop_after 1", ranks=3, code=75)
        message = error_of("-resume -output disk", ranks=3, code=1)
        assert re.search(r"frame_\d+.h5: no space", message)
        assert all(data == Path("whole", name).read_bytes()
                   for name, data in reduced("disk").items() if name.endswith(".h5"))
        mount("-o", "remount,size=20m", "disk")
        kgs("-resume -output disk", ranks=3)
        assert reduced("disk") == reduced("whole")


@pytest.mark.parametrize("system, Omega", [
    ("-c 2 -z_mass 0.5 -power_z 0.7", lambda K: 2 * np.sqrt(0.25 + K ** 0.7)),
    ("-c 3 -z_mass 0", lambda K: 3 * np.sqrt(K + (K == 0))),
    ("-c inf -z_mass 1", lambda K: np.inf)], ids=["fractional", "massless", "static"])
def test_spectra_and_integrals_follow_the_wider_system(system, Omega):
    kgs(f"-grid 12,10 {system} -potential cos(x-t)+t*sin(y) -tolerance 1e-4 -t_end 0.2 -threads 2 "
        "-spectra_every 1 -series_every 0.03 -fft_plan estimate", "-integrals",
        "named: potential*density; spelt: (cos(x-t)+t*sin(y))*density")
    series, spectra = table(), table("spectra.csv")
    assert len(series) == 8 and np.ptp(series["spelt"]) > 0.01
    np.testing.assert_allclose(series["named"], series["spelt"], atol=1e-13)
    rows = spectra[spectra["t"] == 0.2]
    np.testing.assert_allclose([rows["u"], rows["psi"]], shell_norms(load("kgs-run"), Omega),
                               atol=1e-14)


@pytest.mark.parametrize("system", ["-c 2", "-c inf -z_mass 1"])
def test_a_dry_run_foretells_the_size_of_a_checkpoint(system):
    run = f"-grid 256,192 {system} -steps 1 -t_end 0.001 -fft_plan estimate"
    size, unit = re.search(r"checkpoints of (\S+) ([kM])B", kgs(f"{run} -dry_run").stdout).groups()
    kgs(run)
    assert float(size) * {"k": 1e3, "M": 1e6}[unit] == pytest.approx(
        os.path.getsize("kgs-run/checkpoint.h5"), rel=0.02)
