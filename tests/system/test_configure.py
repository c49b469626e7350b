"""CMake against mocks of the libraries that clusters have."""

import os
import re
import subprocess
from pathlib import Path

from harness import ROOT


def configure(*options, **variables):
    done = subprocess.run(["cmake", "-S", ROOT, "-B", "b", "-DKGS_TESTS=OFF", *options],
                          capture_output=True, text=True, env={**os.environ, **variables})
    return done.returncode, " ".join(done.stderr.split())


def link_commands():
    return "".join(path.read_text() for path in Path("b").rglob("*")
                   if path.name in ("link.txt", "build.ninja"))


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
    assert str(Path.cwd() / "libhdf5_hl.so") in link_commands()


def test_petsc_before_3_17_is_refused():
    Path("petsc.pc").write_text("prefix=/old\nName: PETSc\nDescription: a mock\nVersion: 3.16.6\n")
    code, message = configure(PKG_CONFIG_PATH=str(Path.cwd()))
    assert code != 0 and "has version 3.16.6, and kgs needs 3.17 or later" in message


def test_a_serial_hdf5_is_refused():
    Path("FindHDF5.cmake").write_text("set(HDF5_FOUND TRUE)\nset(HDF5_IS_PARALLEL FALSE)\n")
    code, message = configure(f"-DCMAKE_MODULE_PATH={Path.cwd()}")
    assert code != 0 and "needs one built with MPI" in message


def test_gnu_libiconv_is_linked_where_its_header_hides_that_of_glibc():
    """As under conda, where all libraries share one folder of headers."""
    Path("muParserDLL.h").touch()
    Path("iconv.h").write_text("#define iconv_open a_function_that_glibc_lacks\n"
                               "typedef void *iconv_t; iconv_t iconv_open(char *, char *);\n")
    Path("libiconv.so").touch()
    code, message = configure(f"-DMUPARSER_INCLUDE_DIR={Path.cwd()}",
                              f"-DCMAKE_LIBRARY_PATH={Path.cwd()}")
    assert code == 0, message
    assert re.search(r"libiconv\.so|-liconv", link_commands())


def test_an_old_glibc_is_refused():
    Path("sys").mkdir()
    Path("sys/random.h").write_text("#error no such header before 2.25\n")
    code, message = configure(f"-DCMAKE_C_FLAGS=-I{Path.cwd()}")
    assert code != 0 and "needs Linux with glibc 2.25" in message
