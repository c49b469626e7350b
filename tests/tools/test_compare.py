"""kgs-compare against distances that can be worked out by hand."""

import csv
import io
from math import pi, sqrt
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import kgs
from kgs.cli import main


def write(path, points, z=None, z_t=None, psi=None, length=2 * pi, origin=0, c=1, t=0):
    """A snapshot of functions of (x1, x2, ...)."""
    length = np.broadcast_to(length, len(points)).astype(float)
    axes = [origin + np.arange(n) * side / n for n, side in zip(points, length)]
    x = np.meshgrid(*axes[::-1], indexing="ij")[::-1]
    z, z_t, psi = (0 * x[0] + (f(*x) if f else 0) for f in (z, z_t, psi))
    Path(path).parent.mkdir(exist_ok=True)
    with h5py.File(path, "w") as file:
        file.update(z=z, z_t=z_t, psi_re=psi.real, psi_im=psi.imag)
        file.attrs.update(format_version=1, t=t, step=0, c=c, dispersion=0.5, length=length,
                          origin=0 * length + origin, scheme="filon4")
    return str(path)


@pytest.fixture
def compare(capsys):
    def rows(*arguments):
        assert main("compare", [*arguments, "--csv"]) == 0
        table = csv.DictReader(io.StringIO(capsys.readouterr().out))
        return [{name: float(value) for name, value in row.items()} for row in table]
    return rows


@pytest.fixture
def refusal(capsys):
    def message(*arguments):
        assert main("compare", list(arguments)) == 2
        printed = capsys.readouterr()
        assert printed.out == "" and printed.err.count("\n") == 1
        return printed.err
    return message


def test_norms_of_single_modes_on_an_uneven_box(compare):
    # With c = 2 and K = 9, Ω = 2√13, so this z and z_t make u = 5e^{3ix}.
    box = {"length": (2 * pi, pi), "c": 2}
    a = write("a.h5", (12, 10), z=lambda x, y: 5 * np.cos(3 * x), **box,
              z_t=lambda x, y: -10 * sqrt(13) * np.sin(3 * x),
              psi=lambda x, y: 2j * np.cos(4 * y))
    root_volume = pi * sqrt(2)
    u = [5 * root_volume, 5 * root_volume * sqrt(10), 5]
    psi = [sqrt(2) * root_volume, sqrt(2) * root_volume * sqrt(17), 2]
    (row,) = compare(a, write("b.h5", (12, 10), **box))
    assert list(row.values()) == pytest.approx([0, *u, *psi, *np.add(u, psi)], rel=1e-13)


@pytest.mark.parametrize("coarse, fine", [((8,), (9,)), ((8,), (20,)), ((9,), (12,)),
                                          ((8, 13), (12, 8)), ((8, 8, 8), (9, 10, 16))])
def test_a_polynomial_with_a_nyquist_cosine_is_the_same_on_every_grid(compare, coarse, fine):
    def real(*x):
        return np.prod([np.cos(4 * s) + np.sin((n + 1) * s) for n, s in enumerate(x)], axis=0)
    fields = {"z": real, "z_t": real, "psi": lambda *x: 1j * real(*x) + np.exp(-3j * x[-1])}
    (row,) = compare(write("a.h5", coarse, **fields), write("b.h5", fine, **fields))
    assert row["sum_h1"] < 1e-12


def test_a_mode_that_only_the_finer_grid_holds_counts_in_full(compare):
    a, b = write("a.h5", (8,)), write("b.h5", (32,), psi=lambda x: np.exp(-11j * x))
    for pair in ((a, b), (b, a)):
        assert compare(*pair)[0]["psi_h1"] == pytest.approx(sqrt(2 * pi * 122))


def test_a_real_plane_wave_moves_as_its_exact_solution(compare):
    kgs("-grid 8 -c 3 -init_z 1 -scheme limit -t_end 0.25 -output run")  # u = e^{9it}
    (row,) = compare("run", "run/snapshot_000000.h5")
    assert row["t"] == 0 and row["sum_max"] == 0
    (row,) = compare("run/snapshot_000001.h5", "run/snapshot_000000.h5", "--force")
    assert row["u_max"] == pytest.approx(2 * np.sin(9 / 8))


def test_runs_are_matched_by_time_and_not_by_number(compare, refusal):
    for name, times, speed in (("a", [0, 0.1, 0.2, 0.1 * 3, 0.4], 1), ("b $x", [0, 0.3, 0.6], 3)):
        for index, t in enumerate(times):
            write(f"{name}/snapshot_{index:06}.h5", (4,), z=lambda x: speed * t, t=t)
    assert [row["u_max"] for row in compare("a", "b $x", "--all")] == pytest.approx([0, 0.6])
    assert compare("a", "b $x", "--time", "0.3")[0]["u_max"] == pytest.approx(0.6)
    assert "--time 0.3 " in refusal("a", "b $x")
    assert "nearest is at 0.3" in refusal("a", "b $x", "--time", "0.2")


def test_the_table_shows_the_same_numbers(capsys):
    assert main("compare", [write("a.h5", (4,), z=lambda x: 1), write("b.h5", (4,))]) == 0
    assert capsys.readouterr().out.split()[-4:] == ["sum", "2.5066e+00", "2.5066e+00", "1.0000e+00"]


@pytest.mark.parametrize("change, words", [
    ({"points": (8, 8)}, "1D and the second 2D"), ({"length": 7}, "boxes differ"),
    ({"origin": 1}, "boxes differ"), ({"c": 2}, "c differs"), ({"t": 1}, "times differ")])
def test_states_that_do_not_match_are_refused(refusal, change, words):
    assert words in refusal(write("a.h5", (8,)), write("b.h5", **{"points": (8,), **change}))


def test_files_that_are_not_snapshots_are_refused(refusal):
    good = write("good.h5", (8,))
    Path("cut.h5").write_bytes(Path(good).read_bytes()[:900])
    Path("empty").mkdir()
    h5py.File("bare.h5", "w").close()
    with h5py.File(write("new.h5", (8,)), "a") as file:
        file.attrs["format_version"] = 3
    for name, words in {"cut.h5": "damaged", "empty": "no snapshot", "bare.h5": "not a kgs",
                        "new.h5": "version 3", "two\nlines": "does not exist"}.items():
        assert words in refusal(good, name)
    assert "required" in refusal(good)
