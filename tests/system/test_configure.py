"""CMake against mocks of the libraries that clusters have."""

import os
import subprocess
from pathlib import Path

from harness import ROOT


def configure(*options, **variables):
    done = subprocess.run(["cmake", "-S", ROOT, "-B", "b", "-DKGS_TESTS=OFF", *options],
                          capture_output=True, text=True, env={**os.environ, **variables})
    return done.returncode, " ".join(done.stderr.split())


def test_a_parallel_hdf5_2_is_accepted():
    Path("hdf5-config.cmake").write_text("""
        set(HDF5_VERSION 2.0.0)
        set(HDF5_PROVIDES_PARALLEL ON)
        set(HDF5_INCLUDE_DIR ${CMAKE_CURRENT_LIST_DIR})
        foreach(name hdf5 hdf5_hl)
          add_library(${name}-shared SHARED IMPORTED)
          set_target_properties(${name}-shared PROPERTIES IMPORTED_CONFIGURATIONS RELEASE
                                IMPORTED_LOCATION_RELEASE ${CMAKE_CURRENT_LIST_DIR}/lib${name}.so)
        endforeach()""")
    code, message = configure(f"-DHDF5_DIR={Path.cwd()}")
    assert code == 0, message
    assert str(Path.cwd() / "libhdf5_hl.so") in "".join(
        path.read_text() for path in Path("b").rglob("*") if path.name in ("link.txt",
                                                                           "build.ninja"))


def test_petsc_before_3_17_is_refused():
    Path("petsc.pc").write_text("prefix=/old\nName: PETSc\nDescription: a mock\nVersion: 3.16.6\n")
    code, message = configure(PKG_CONFIG_PATH=str(Path.cwd()))
    assert code != 0 and "has version 3.16.6, and kgs needs 3.17 or later" in message
