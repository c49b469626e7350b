"""Formulas and users' files."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import DATA, ROOT, SANITIZED, distance, error_of, kgs, launcher, load, snapshots


def start(options, *more, **how):
    done = kgs(f"-t_end 0 -overwrite -fft_plan estimate {options}", *more, **how)
    return load("kgs-run"), done.stderr


def test_formulas_set_their_fields_and_leave_the_rest_zero():
    state, warnings = start(
        "-grid 16,12,9 -c 3 -init_z_t c*cos(x+2*y)*sin(z) -init_psi_im -cos(x3)", ranks=2)
    z, y, x = np.meshgrid(state["x3"], state["x2"], state["x1"], indexing="ij")
    np.testing.assert_allclose(state["z_t"], 3 * np.cos(x + 2 * y) * np.sin(z), atol=1e-14)
    np.testing.assert_allclose(state["psi"], -1j * np.cos(z), atol=1e-14)
    assert abs(state["z"]).max() == 0 and warnings == ""


def test_a_formula_replaces_one_field_of_a_datum():
    plain, _ = start("-init smooth")
    state, warnings = start("-init smooth -init_psi_abs 2+sin(x) -init_psi_arg 3*x")
    x = state["x1"]
    np.testing.assert_allclose(state["psi"], (2 + np.sin(x)) * np.exp(3j * x), atol=1e-13)
    assert (state["z"] == plain["z"]).all() and warnings == ""


def test_data_that_are_not_periodic_or_not_resolved_are_warned_of():
    assert "psi is not periodic" in start("-init_psi_abs 1 -init_psi_arg x/2")[1]
    assert "along y" in start("-grid 8,8 -init_z y", ranks=2)[1]
    assert "not resolved" in start("-grid 16 -init_z sin(7*x)")[1]
    assert "box is too small" in start("-init soliton -c 2")[1]


def save(name="mine.h5", userblock_size=0, **datasets):
    with h5py.File(name, "w", userblock_size=userblock_size) as file:
        for key, value in datasets.items():
            file.create_dataset(key, **(value if isinstance(value, dict) else {"data": value}))


A, B, C, D = np.random.default_rng(1).integers(-99, 99, (4, 7, 10))
MATLAB = np.rec.fromarrays([C * 1.0, D * 1.0], names="real,imag")


@pytest.mark.parametrize("ranks, psi, datasets", [
    (1, C + 1j * D, dict(z=A.astype("i1"), z_t=B.astype(">f4"), psi_re=C.astype("f2"), psi_im=D)),
    (3, C + 1j * D, dict(z=A[None], z_t=B[:, None], psi=(C + 1j * D).astype(">c8")[..., None])),
    (1, C + 1j * D, dict(z=A, z_t=B.astype(np.longdouble), psi=MATLAB, userblock_size=512)),
    (2, C, dict(z=dict(data=A, compression="gzip", shuffle=True, chunks=(2, 3)), psi=C,
                z_t=dict(data=B, compression="lzf", shuffle=True, fletcher32=True))),
])
def test_a_users_file_is_read_in_any_form(ranks, psi, datasets):
    save(**datasets)
    state, _ = start("-init_file mine.h5 -length 3,4", ranks=ranks)
    for name, due in dict(z=A, z_t=B, psi=psi).items():
        np.testing.assert_allclose(state[name], due, atol=1e-11)


@pytest.mark.parametrize("datasets, options, words", [
    (dict(z=A, z_t=B, psi_re=C), "", "no dataset psi_im"),
    (dict(z=A, z_t=B.T, psi=C), "", "z_t and z differ in shape"),
    (dict(z=A, z_t=B, psi=C), "-grid 7,10", "means -grid 10,7"),
    (dict(z=A, z_t=B * 1j, psi=C), "", "z_t is complex"),
    (dict(z=A + 0j, z_t=B, psi=C), "", "z is complex"),
    (dict(z=A, z_t=B, psi="text"), "", "psi does not hold numbers"),
    (dict(z=A, z_t=0, psi=C), "", "z_t is one number"),
    (dict(z=A, z_t=B, psi=np.where(np.arange(70).reshape(7, 10) == 63, np.nan, 1j)), "",
     "psi[6, 3] is NaN"),
])
def test_a_bad_file_is_refused_with_a_list_of_its_contents(datasets, options, words):
    save(**datasets)
    message = error_of(f"-init_file mine.h5 {options}", ranks=2 if "NaN" in words else 1)
    assert words in message and "holds: psi" in message and "z (7x10" in message
    assert os.listdir() == ["mine.h5"]


@pytest.mark.parametrize("datasets, absent", [
    (dict(z=A, zt=B), "z_t"), (dict(z_t=B), "z"), ({}, "z and no z_t")])
def test_a_field_that_the_file_lacks_is_zero_and_named(datasets, absent):
    save(psi=C, **datasets)
    state, warnings = start("-init_file mine.h5")
    assert f"has no {absent}, so kgs takes zero" in warnings
    assert all(f"{name} (7x10)" in warnings for name in datasets)
    for name in ("z", "z_t"):
        np.testing.assert_allclose(state[name], datasets.get(name, 0), atol=1e-11)


def test_a_file_that_is_no_hdf5_gets_advice():
    np.save("start.npy", A)
    Path("start.mat").write_bytes(b"MATLAB 5.0 MAT-file" + bytes(200))
    Path("cut.h5").write_bytes((DATA / "format_1/snapshot_000001.h5").read_bytes()[:3000])
    assert "h5py" in error_of("-init_file start.npy")
    assert "-v7.3" in error_of("-init_file start.mat")
    assert "cut short" in error_of("-init_file cut.h5")
    assert "-resume" in error_of("-init_file", DATA / "format_1/checkpoint.h5")


def test_the_native_complex_type_of_hdf5_2_is_read_or_named():
    """The file holds psi[j, i] = 10 j + i + (j − i)/2 · 1j in single precision."""
    path = DATA / "native_complex.h5"
    if tuple(h5py.version.hdf5_version_tuple) < (2,):
        assert "native complex type of HDF5 2" in error_of("-init_file", path)
    else:
        j, i = np.indices((4, 6))
        np.testing.assert_allclose(start("-init_file", path, ranks=2)[0]["psi"],
                                   10 * j + i + 0.5j * (j - i), atol=1e-12)


@pytest.mark.skipif(SANITIZED, reason="Python cannot load a sanitized library")
def test_h5py_in_the_same_process_keeps_its_open_file_and_its_lzf():
    """Under a launcher, Debian's h5py shares kgs's libhdf5, as conda's always does."""
    save(z=A, z_t=B, psi=dict(data=C, compression="lzf"))
    script = """if True:
        import h5py, kgs
        with h5py.File("mine.h5") as held, kgs.Solver(init_file="mine.h5") as solver:
            assert abs(solver.psi - held["psi"][...]).max() < 1e-10
        with h5py.File("more.h5", "w") as file:
            kept = file.create_dataset("a", data=[0.0] * 9999, compression="lzf")
            file.flush()
            assert kept.id.get_storage_size() < 9999"""
    subprocess.run([*launcher(1), sys.executable, "-c", script], check=True, timeout=120,
                   env={**os.environ, "PYTHONPATH": str(ROOT / "tools")})


def test_a_newer_snapshot_is_refused_by_name():
    shutil.copy(DATA / "format_1/snapshot_000001.h5", "new.h5")
    with h5py.File("new.h5", "r+") as file:
        file.attrs["format_version"] = 3
    assert "new.h5 has format_version 3" in error_of("-init_file new.h5")


def test_a_snapshot_supplies_the_system_and_the_time():
    kgs("-grid 24,1 -length 5,2 -origin -1 -c 30 -dispersion 2 -snapshot_every 0.5 -output whole")
    kgs("-init_file whole/snapshot_000001.h5 -output rest")
    assert [load(path)["t"] for path in snapshots("rest")] == [0.5, 1]
    assert distance("whole", "rest") < 1e-12
    assert "later -t_end" in error_of("-init_file whole/snapshot_000002.h5")


@pytest.mark.parametrize("grid, ranks", [("20,17,12", 4), ("6,5,7", 3), ("9,16,6", 1)])
def test_another_grid_interpolates_spectrally(grid, ranks):
    fields = "-init_z cos(2*x-y)*sin(2*z) -init_z_t sin(y) -init_psi_abs 1 -init_psi_arg x+2*y-z"
    kgs(f"-grid 8,9,10 -t_end 0 -output source {fields}")
    kgs(f"-grid {grid} -t_end 0 -output due {fields}")
    start(f"-grid {grid} -init_file source/snapshot_000000.h5", ranks=ranks)
    assert distance("kgs-run", "due") < 1e-13
