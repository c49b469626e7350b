"""libkgs through ctypes: the declarations of include/kgs/kgs.h and src/api/binding.h."""

import atexit
import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import suppress
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

from kgs.errors import InputError, RunError
from kgs.program import find_program

_SONAME = "libkgs.so.0"
_BAD_INPUT = 2


class Grid(ctypes.Structure):
    _fields_ = [("dim", c_int), ("points", c_int64 * 3), ("length", c_double * 3),
                ("origin", c_double * 3)]


class Slab(ctypes.Structure):
    _fields_ = [("start", c_int64 * 3), ("count", c_int64 * 3), ("size", c_int64)]


class Invariants(ctypes.Structure):
    _fields_ = [("mass", c_double), ("energy", c_double), ("momentum", c_double * 3),
                ("max_psi", c_double), ("max_z", c_double), ("tail", c_double)]


_STATUS, _SOLVER, _FIELDS, _WORDS = c_int, c_void_p, [c_void_p] * 4, POINTER(c_char_p)

# The result, then the arguments.
_FUNCTIONS: dict[str, list[Any]] = {
    "kgs_binding_create": [_STATUS, POINTER(c_int), _WORDS, POINTER(_SOLVER)],
    "kgs_binding_advance": [_STATUS, _SOLVER, POINTER(c_double), c_double, c_double,
                            POINTER(c_bool)],
    "kgs_binding_mpi_has_ended": [c_bool],
    "kgs_binding_finish": [None],
    "kgs_solver_configure": [_STATUS, _SOLVER, _WORDS],
    "kgs_solver_destroy": [None, _SOLVER],
    "kgs_solver_grid": [Grid, _SOLVER],
    "kgs_solver_slab": [Slab, _SOLVER],
    "kgs_solver_time": [c_double, _SOLVER],
    "kgs_solver_wave": [c_bool, _SOLVER, c_int, *[POINTER(c_double)] * 3],
    "kgs_solver_set": [_STATUS, _SOLVER, *_FIELDS],
    "kgs_solver_get": [_STATUS, _SOLVER, *_FIELDS],
    "kgs_solver_invariants": [_STATUS, _SOLVER, POINTER(Invariants)],
    "kgs_error_message": [c_char_p],
}

turn = threading.RLock()  # libkgs serves one thread at a time


def call(name: str, *arguments: object) -> Any:
    """Calls a function of libkgs, and raises if it returns a status other than KGS_OK."""
    with turn:
        if mpi_has_ended():
            raise RunError("MPI was finalised, and no solver works after that")
        result = getattr(_load(), name)(*arguments)
        if _FUNCTIONS[name][0] is _STATUS and result != 0:
            message = _load().kgs_error_message().decode(errors="replace")
            raise (InputError if result == _BAD_INPUT else RunError)(message)
        return result


def mpi_has_ended() -> bool:
    return bool(_load().kgs_binding_mpi_has_ended())


def word_list(words: list[str]) -> object:
    return (c_char_p * (len(words) + 1))(*map(os.fsencode, words), None)


@cache
def _load() -> ctypes.CDLL:
    path = os.environ.get("KGS_LIBRARY") or next(_beside_the_program(), _SONAME)
    try:
        library = ctypes.CDLL(path)
        for name, (result, *arguments) in _FUNCTIONS.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except OSError as error:
        raise InputError(f"cannot load libkgs ({error}); build or install kgs and put the program "
                         "on PATH, or set KGS_LIBRARY") from None
    except AttributeError:
        raise InputError(f"{path} is not the libkgs of this package; build or install the same "
                         "version, or set KGS_LIBRARY") from None
    atexit.register(_finish)
    return library


def _beside_the_program() -> Iterator[str]:
    """In its build folder, or under its prefix."""
    with suppress(InputError):
        folder = Path(find_program()).resolve().parent
        for pattern in ("", "../lib/", "../lib64/", "../lib/*-linux-*/"):
            yield from map(str, folder.glob(pattern + _SONAME))


def _finish() -> None:
    if turn.acquire(blocking=False):  # else a daemon thread is still inside MPI
        _load().kgs_binding_finish()
        turn.release()
