"""-init_file follows the labels of files from xarray, netCDF4 and h5py."""

import itertools
import os
import re

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr
from kgs import open_run

from harness import FIELDS, distance, error_of, kgs, load

pytestmark = pytest.mark.filterwarnings("ignore:You are writing invalid netcdf")
both_engines = pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
BACKWARDS = slice(None, None, -1)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.fixture
def run(made):
    """A folder with snapshots at t = 0, 0.25 and 0.5, which have no symmetry."""
    if not (made / "run").exists():
        kgs("-grid 24,20 -length 2*pi,4*pi -origin -1,2 -c 3 -dispersion 0.7 -t_end 0.5 "
            "-snapshot_every 0.25 -init_z 3+cos(x+y/2) -init_z_t sin(x-1) -init_psi_re sin(y/2) "
            "-init_psi_im cos(x-y/2)/2 -output", made / "run")
    return made / "run"


@pytest.fixture
def plane(run):
    return xr.load_dataset(run / "snapshot_000001.h5")


def start(data, options="", engine="h5netcdf", ranks=1, t=0.25, **saving):
    """The first state of a run from the dataset, or from mine.nc, and the warnings of it."""
    if data is not None:
        data.to_netcdf("mine.nc", engine=engine, **saving)
    done = kgs(f"-init_file mine.nc -t_end {t} -overwrite -fft_plan estimate {options}",
               ranks=ranks)
    return load("kgs-run"), re.sub(r".*(not resolved|try a rank count).*\n", "", done.stderr)


def refusal(data, engine="h5netcdf", ranks=1, **saving):
    if data is not None:
        data.to_netcdf("mine.nc", engine=engine, **saving)
    message = error_of("-init_file mine.nc", ranks=ranks)
    assert os.listdir() == ["mine.nc"]
    return message


def assert_holds(state, due, atol=1e-12):
    """The state has the dataset's values at its coordinates."""
    axes = sorted(due.dims, reverse=True)
    for name in FIELDS:
        np.testing.assert_allclose(state[name], due[name].transpose(*axes), atol=atol, rtol=0)
    for number, axis in enumerate(reversed(axes), 1):
        np.testing.assert_allclose(state[f"x{number}"], due[axis], atol=1e-12)


@both_engines
@pytest.mark.parametrize("change", [
    lambda d: d.transpose("x1", "x2"),
    lambda d: d.assign(psi_im=d.psi_im.T),
    lambda d: d.rename(x1="x", x2="y").transpose("x", "y"),
    lambda d: d.rename(x1="east", x2="north").assign(psi_re=lambda e: e.psi_re.T),
    lambda d: d.isel(x2=BACKWARDS),
    lambda d: d.expand_dims(t=[0.25], axis=1).transpose("x1", "t", "x2").isel(x1=BACKWARDS),
], ids=["all transposed", "one transposed", "x and y", "other names", "descending", "one time"])
def test_the_order_and_direction_of_axes_change_no_bit(run, plane, engine, change, made):
    if not (made / "direct").exists():
        kgs("-t_end 0.25 -fft_plan estimate -output", made / "direct", "-init_file",
            run / "snapshot_000001.h5")
    state, warnings = start(change(plane), engine=engine)
    assert distance("kgs-run", made / "direct") == 0 and warnings == ""
    assert list(state["length"]) == [2 * np.pi, 4 * np.pi] and list(state["origin"]) == [-1, 2]


@pytest.mark.parametrize("seed", range(6))
def test_a_volume_is_read_in_any_order_and_direction_on_any_ranks(seed):
    rng = np.random.default_rng(seed)
    axes = {"x1": 0.5 * np.arange(6), "x2": np.arange(7) - 3.0, "x3": 2 + np.arange(5) / 4}
    due = xr.Dataset({name: (tuple(axes), rng.normal(size=(6, 7, 5))) for name in FIELDS}, axes)
    orders = list(itertools.permutations(axes))
    mixed = due.assign({name: due[name].transpose(*orders[(seed + f) % 6])
                        for f, name in enumerate(FIELDS)})
    mixed = mixed.isel({axis: BACKWARDS for a, axis in enumerate(axes) if (seed + 2) >> a & 1})
    state, warnings = start(mixed, engine=["netcdf4", "h5netcdf"][seed % 2], t=0,
                            ranks=[1, 2, 4, 3, 1, 4][seed])  # of 4 ranks, one has no plane
    assert_holds(state, due)
    assert warnings == ""


@both_engines
@pytest.mark.parametrize("change", [
    lambda d: d.sel(x1=slice(0, 3), x2=slice(4, 11)), lambda d: d.isel(x1=slice(1, None, 2)),
    lambda d: d.assign_coords(x2=3 * d.x2), lambda d: d.isel(x1=5, drop=True),
], ids=["cropped", "thinned", "stretched", "a line"])
def test_the_box_comes_from_the_coordinates(plane, engine, change):
    state, warnings = start(change(plane), engine=engine)
    assert_holds(state, change(plane))
    assert state["c"] == 3 and warnings == ""


@pytest.mark.parametrize("engine, dropped", [
    ("netcdf4", ["psi"]), ("h5netcdf", ["psi_re", "psi_im"]), ("h5netcdf", [])])
def test_one_time_of_open_run_goes_on_as_the_run_did(run, engine, dropped):
    data = open_run(run).isel(t=1).drop_vars(dropped)
    state, warnings = start(data, engine=engine, t=0.5, invalid_netcdf=engine == "h5netcdf")
    assert (state["c"], state["dispersion"], warnings) == (3, 0.7, "")
    assert load("kgs-run/snapshot_000000.h5")["t"] == 0.25 and state["step"] == 25
    assert distance("kgs-run", run) < 1e-12


def test_two_copies_of_psi_that_differ_are_refused(run):
    data = open_run(run).isel(t=1).load()
    data.psi[-1, -1] += 1e-9j
    assert "both psi and psi_im, and they differ" in refusal(data, ranks=2, invalid_netcdf=True)


def test_a_labelled_file_is_interpolated_to_another_grid(run):
    data = open_run(run).isel(t=0).drop_vars("psi").transpose("x1", "x2").isel(x2=BACKWARDS)
    state, _ = start(data, "-grid 16,30", ranks=3, t=0)
    y, x = np.meshgrid(state["x2"], state["x1"], indexing="ij")
    np.testing.assert_allclose(state["z"], 3 + np.cos(x + y / 2), atol=1e-13)


@both_engines
def test_several_times_are_refused(run, engine):
    message = refusal(open_run(run).drop_vars("psi"), engine)
    assert "z holds 3 times; pick a time" in message and ".isel(t=-1)" in message


@pytest.mark.parametrize("change, words", [
    (lambda d: d.assign_coords(x2=d.x2 ** 1.01), "coordinates x2 are uneven: x2[1]"),
    (lambda d: d.roll(x1=3, roll_coords=True), "coordinates x1 are uneven"),
    (lambda d: d.assign_coords(x1=0 * d.x1), "coordinates x1 are all equal"),
    (lambda d: d.expand_dims(member=2), "axes (member, x2, x1), which leaves their meaning"),
    (lambda d: d.rename(x2="x"), "axes (x, x1), which leaves their meaning"),
    (lambda d: d.assign(z_t=d.z_t.rename(x1="x")), "z_t has the axes (x2, x), but z has"),
])
def test_labels_that_fit_no_grid_are_refused(plane, change, words):
    assert words in refusal(change(plane), "netcdf4")


def test_options_win_over_coordinates_with_a_warning(plane):
    state, warnings = start(plane, "-length 2*pi,5")
    assert list(state["length"]) == [2 * np.pi, 5] and warnings.count("warning") == 1
    assert "length 12.566371 and the origin 2 along x2, but the options win" in warnings


def test_single_precision_coordinates_are_even_and_agree_with_the_options(plane):
    plane.attrs = {}
    single = {"x1": {"dtype": "f4"}, "x2": {"dtype": "f4"}}
    state, warnings = start(plane, "-length 2*pi,4*pi", t=0, encoding=single)
    assert list(state["origin"]) == [-1, 2] and warnings == ""


@pytest.mark.parametrize("axis, keeps", [("x1", "all"), ("x2", "coordinates"), ("x1", "nothing")])
def test_a_first_point_repeated_at_the_end_is_named(plane, axis, keeps):
    count, length = plane.sizes[axis], plane.length[int(axis[1]) - 1]
    data = plane.isel({axis: [*range(count), 0]})
    data[axis] = float(plane[axis][0]) + np.linspace(0, length, count + 1)
    if keeps != "all":
        data.attrs = {}
    _, warnings = start(data.drop_vars(["x1", "x2"] if keeps == "nothing" else []), ranks=2)
    assert warnings.count("warning") == 1
    assert f"the first point along {axis} seems to be repeated at the end" in warnings


@pytest.mark.parametrize("x, repeats", [(np.linspace(0, 2 * np.pi, 16), True),
                                        ((np.arange(16) + 0.5) * np.pi / 8, False)])
def test_an_even_field_on_cell_centres_is_not_taken_for_a_repeat(x, repeats):
    with h5py.File("mine.nc", "w") as file:
        file.update(z=np.cos(x), z_t=0 * x, psi=np.cos(2 * x))
    assert ("repeated" in start(None, t=0)[1]) == repeats


@both_engines
def test_packed_integers_are_unpacked(plane, engine):
    packing = dict(dtype="i2", scale_factor=2e-4, add_offset=1.5, _FillValue=-32768)
    state, _ = start(plane, engine=engine, encoding={"z": packing, "psi_im": packing})
    assert_holds(state, plane, atol=1.0001e-4)


def test_bytes_that_are_marked_unsigned_are_read_so(plane):
    stored = np.arange(480).reshape(20, 24).astype("u1")
    plane["z"] = (plane.z.dims, stored.view("i1"), {"_Unsigned": "true"})
    np.testing.assert_allclose(start(plane)[0]["z"], stored, atol=1e-11)


@pytest.mark.parametrize("encoding", [
    {"_FillValue": -999.0}, {"missing_value": 0.1, "_FillValue": None, "dtype": "f4"},
    {"_FillValue": -1, "dtype": "i2", "scale_factor": 0.001}])
def test_a_missing_value_is_refused_by_its_place_in_the_file(plane, encoding):
    data = plane.transpose("x1", "x2").isel(x2=BACKWARDS)
    data.z[5, 2] = np.nan
    assert "z[5, 2] is missing" in refusal(data, "netcdf4", ranks=2, encoding={"z": encoding})


def define(file, types, order=("y", "x")):
    for axis in order:
        file.createDimension(axis, dict(x=4, y=3, z=2)[axis])
    return [file.createVariable(name, kind, order) for name, kind in types.items()]


@pytest.mark.parametrize("kind, rows, words", [
    ("f8", 0, "z was never written"), ("i2", 0, "z was never written"),
    ("f4", 2, "z[2, 0] is missing"), ("i4", 1, "z[1, 0] is missing")])
def test_what_was_never_written_is_refused(kind, rows, words):
    with netCDF4.Dataset("mine.nc", "w") as file:
        z, psi = define(file, dict(z=kind, psi="f8"))
        psi[:] = 1
        for row in range(rows):
            z[row] = 1
    assert words in refusal(None)


@pytest.mark.parametrize("order", ["zxy", "xzy"])
def test_z_may_name_both_an_axis_and_the_field(order):
    due = xr.DataArray(np.arange(24.0).reshape(2, 3, 4), dims=tuple("zyx"))
    with netCDF4.Dataset("mine.nc", "w") as file:
        for field in define(file, dict(z="f8", z_t="f8", psi="f8"), tuple(order)):
            field[:] = due.transpose(*order).values
    state, _ = start(None, t=0)
    np.testing.assert_allclose([state["z"], state["psi_re"]], [due, due], atol=1e-12)


def test_an_axis_z_is_not_taken_for_the_field():
    psi = xr.DataArray(np.arange(6.0).reshape(2, 3), {"z": [0, 0.5], "x": [1, 2, 3]})
    state, warnings = start(xr.Dataset({"psi": psi}), t=0)
    assert list(state["length"]) == [3, 1] and not state["z"].any() and "has no z" in warnings


def test_the_labels_and_scales_of_h5py_count_but_not_beside_a_field_without_them():
    values = np.arange(12.0).reshape(4, 3) ** 2
    with h5py.File("mine.nc", "w") as file:
        file.update(psi=values, heights=[5, 4, 3])
        file["psi"].dims[0].label = "x"
        file["heights"].make_scale("y")
        file["psi"].dims[1].attach_scale(file["heights"])
        file["z"] = values
    assert "z has the axes (unnamed, unnamed), but psi has the axes (x, y)" in refusal(None)
    with h5py.File("mine.nc", "r+") as file:
        del file["z"]
    state, _ = start(None, t=0)
    np.testing.assert_allclose(state["psi"], values.T[::-1], atol=1e-12)
    assert list(state["length"]) == [2 * np.pi, 3] and list(state["origin"]) == [0, 3]


def test_a_file_without_labels_gives_nothing_but_its_arrays():
    with h5py.File("mine.nc", "w") as file:
        file.update(z=np.arange(4), z_t=np.ones(4), psi=np.ones(4), x=[4, 2, 1, 0], t=7)
        file.attrs.update(c=5, length=3)
    state, warnings = start(None, t=0)
    assert (state["c"], state["length"], warnings) == (1, 2 * np.pi, "")


def test_a_netcdf_3_file_gets_advice(plane):
    message = refusal(plane, "netcdf4", format="NETCDF3_64BIT")
    assert "netCDF-3" in message and "engine='h5netcdf'" in message


def test_a_field_behind_an_external_link_has_the_box_of_its_own_scales(run, plane):
    with h5py.File("mine.nc", "w") as file:
        for name in FIELDS:
            file[name] = h5py.ExternalLink(str(run / "snapshot_000001.h5"), name)
        file["x1"] = 7.0 * np.arange(24)
    assert_holds(start(None, t=0, ranks=2)[0], plane)
    with h5py.File("mine.nc", "w") as file:
        file["psi"] = h5py.ExternalLink("gone.h5", "psi")
    assert "psi is a link to a file or dataset that is missing" in error_of("-init_file mine.nc")


def test_the_scales_of_any_field_give_the_box():
    with h5py.File("mine.nc", "w") as file:
        file.update(z=np.ones(8), psi=np.ones(8), x=3.0 * np.arange(8))
        file["z"].dims[0].label = "x"
        file["psi"].dims[0].attach_scale(file["x"])
    assert start(None, t=0)[0]["length"] == 24
