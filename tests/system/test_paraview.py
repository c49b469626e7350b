"""snapshots.xdmf and the index of a view, through ParaView's own readers."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import kgs, load, snapshots

xdmf2 = pytest.importorskip("vtkmodules.vtkIOXdmf2", reason="needs python3-paraview")
from vtkmodules.util.numpy_support import vtk_to_numpy  # noqa: E402
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline  # noqa: E402
from vtkmodules.vtkIOXdmf3 import vtkXdmf3Reader  # noqa: E402


@pytest.mark.parametrize("reader", [xdmf2.vtkXdmfReader, vtkXdmf3Reader])
@pytest.mark.parametrize("options, bounds", [
    ("-grid 8,12,16 -length 2,6,32 -origin 1,-2,3 -init_z x+10*y+100*z", (1, 2.75, -2, 3.5, 3, 33)),
    ("-grid 8,12 -length 2,6 -origin 1,-2 -init_z x+10*y", (1, 2.75, -2, 3.5, 0, 0)),
    ("-grid 8 -length 2 -origin 1 -init_z x", (1, 2.75, 0, 0, 0, 0))])
def test_bounds_values_and_times_are_right(reader, options, bounds):
    kgs(f"{options} -t_end 0.25 -snapshot_every 0.1")
    os.rename("kgs-run", "moved & <renamed>")
    source = reader()
    source.SetFileName(os.path.abspath("moved & <renamed>/snapshots.xdmf"))
    source.UpdateInformation()
    times = source.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
    assert times == (0, 0.1, 0.2, 0.25)
    for t, path in zip(times, snapshots("moved & <renamed>")):
        source.UpdateTimeStep(t)
        mesh = source.GetOutputDataObject(0)
        assert mesh.GetBounds() == bounds
        z = vtk_to_numpy(mesh.GetPointData().GetArray("z"))
        assert (z == load(path)["z"].ravel()).all()
        if t == 0:
            points = np.array([mesh.GetPoint(i) for i in range(z.size)])
            np.testing.assert_allclose(z, points @ [1, 10, 100], atol=1e-10)


@pytest.mark.parametrize("reader", [xdmf2.vtkXdmfReader, vtkXdmf3Reader])
def test_a_view_lies_in_its_true_place(reader):
    bounds = {"x3=9": (1, 2.75, -2, 3.5, 9, 9),
              "x2=0.5 precision=double": (1, 2.75, 0.5, 0.5, 3, 33),
              "x1=2 stride=3": (2, 2, -2, 2.5, 3, 33), "x1=1.5 x3=5": (1.5, 1.5, -2, 3.5, 5, 5),
              "stride=5": (1, 2.25, -2, 3, 3, 33)}
    views = ";".join(f"<{n}> & b: {words} every=0.1 fields=z,density"
                     for n, words in enumerate(bounds))
    kgs("-grid 8,12,16 -length 2,6,32 -origin 1,-2,3 -init_z x+10*y+100*z -t_end 0.25 "
        "-fft_plan estimate -views", views)
    for n, due in enumerate(bounds.values()):
        folder = Path(f"kgs-run/views/<{n}> & b").absolute()
        source = reader()
        source.SetFileName(str(folder / "frames.xdmf"))
        source.UpdateInformation()
        times = source.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
        assert times == pytest.approx((0, 0.1, 0.2, 0.25))
        for t, path in zip(times, sorted(folder.glob("*.h5"))):
            source.UpdateTimeStep(t)
            mesh = source.GetOutputDataObject(0)
            assert mesh.GetBounds() == due
            z = vtk_to_numpy(mesh.GetPointData().GetArray("z"))
            with h5py.File(path) as frame:
                assert (z == frame["z"][...].ravel()).all()
            if t == 0:
                points = np.array([mesh.GetPoint(i) for i in range(z.size)])
                np.testing.assert_allclose(z, points @ [1, 10, 100], rtol=1e-7)
