"""snapshots.xdmf, through ParaView's own readers."""

import os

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
