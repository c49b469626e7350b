"""Finds libkgs and opens it, unless this Python would give it another MPI than its own."""

import ctypes
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from kgs.errors import InputError
from kgs.program import find_program

_SONAME = "libkgs.so.0"


def open_library(functions: Mapping[str, Sequence[Any]]) -> ctypes.CDLL:
    """With these functions declared, each by its result and then its arguments."""
    path = os.environ.get("KGS_LIBRARY", "") or next(_beside_the_program(), _SONAME)
    if "libucs.so" not in _loaded():  # UCX would take SIGHUP as it loads; later, it would complain
        os.environ.setdefault("UCX_DEBUG_SIGNO", "0")
    try:
        library = ctypes.CDLL(path)
        for name, (result, *arguments) in functions.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except OSError as error:
        if _libraries_built_against(path):
            raise _other_mpi(path) from error
        raise InputError(f"cannot load libkgs ({error}); build or install kgs and put the program "
                         "on PATH, or set KGS_LIBRARY") from None
    except AttributeError:
        raise InputError(f"{path} is not the libkgs of this package; build or install the same "
                         "version, or set KGS_LIBRARY") from None
    if _is_masked(library) or any(own not in _loaded() for own in _libraries_built_against(path)):
        raise _other_mpi(path)
    return library


def _beside_the_program() -> Iterator[str]:
    """In its build folder, or under its prefix."""
    with suppress(InputError):
        folder = Path(find_program()).resolve().parent
        for pattern in ("", "../lib/", "../lib64/", "../lib/*-linux-*/"):
            yield from map(str, folder.glob(pattern + _SONAME))


def _libraries_built_against(path: str) -> list[str]:
    """The MPI libraries that libkgs has by itself, if they lie outside a Python with its own.

    conda's Python puts the folder of its own libraries first for everything that it loads.
    """
    prefix = Path(sys.base_prefix).resolve()
    if not any(prefix.glob("lib/libmpi.so*")):
        return []
    if "/" not in path and (cached := re.search(rf"{re.escape(path)} .*=> (.*)",
                                                _output("/sbin/ldconfig", "-p"))):
        path = cached[1]
    found = re.findall(r"lib(?:mpi|mpich|fftw3_mpi)\.so\S* => (/.*) \(", _output("ldd", path))
    return [str(own) for own in (Path(name).resolve() for name in found)
            if not own.is_relative_to(prefix)]


def _loaded() -> str:
    """A text with the real path of every library in this process."""
    with suppress(OSError):
        return Path("/proc/self/maps").read_text(errors="replace")
    return ""


def _output(*command: str) -> str:
    with suppress(OSError):
        return subprocess.run(command, capture_output=True, errors="replace").stdout
    return ""


def _is_masked(library: ctypes.CDLL) -> bool:
    """Whether another MPI was loaded before, as by mpi4py, so that its functions would win."""
    first, own = (ctypes.cast(getattr(scope, "PMPI_Init", 0), ctypes.c_void_p).value
                  for scope in (ctypes.CDLL(None), library))
    return bool(first and own and first != own)


def _other_mpi(path: str) -> InputError:
    return InputError(f"{path} was built with another MPI than this Python brings in {sys.prefix}; "
                      "build kgs in that environment, and put it on PATH or set KGS_PROGRAM")
