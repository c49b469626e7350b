"""libkgs through ctypes: the declarations of include/kgs/kgs.h and src/api/binding.h."""

import atexit
import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_void_p
from functools import cache
from typing import Any

from kgs.binding.loading import open_library
from kgs.errors import InputError, RunError

_BAD_INPUT = 2


class Grid(ctypes.Structure):
    _fields_ = [("dim", c_int), ("points", c_int64 * 3), ("length", c_double * 3),
                ("origin", c_double * 3)]


class Slab(ctypes.Structure):
    _fields_ = [("start", c_int64 * 3), ("count", c_int64 * 3), ("size", c_int64)]


class Invariants(ctypes.Structure):
    _fields_ = [("mass", c_double), ("energy", c_double), ("momentum", c_double * 3),
                ("max_psi", c_double), ("max_z", c_double), ("tail", c_double)]


class Stepping(ctypes.Structure):
    _fields_ = [("steps", c_int64), ("trial_steps", c_int64), ("dt", c_double),
                ("scheme", c_char_p)]


class Advance(ctypes.Structure):
    _fields_ = [("to_t_end", c_bool), ("duration", c_double), ("dt", c_double),
                ("tolerance", c_double), ("seconds", c_double), ("stop", c_bool),
                ("has_begun", c_bool), ("has_ended", c_bool), ("share", c_double)]


_STATUS, _SOLVER, _FIELDS, _WORDS = c_int, c_void_p, [c_void_p] * 4, POINTER(c_char_p)
_FIGURES = [POINTER(c_double)] * 3

# The result, then the arguments.
_FUNCTIONS: dict[str, list[Any]] = {
    "kgs_binding_create": [_STATUS, POINTER(c_int), _WORDS, POINTER(_SOLVER)],
    "kgs_binding_advance": [_STATUS, _SOLVER, POINTER(Advance)],
    "kgs_binding_restore": [None, _SOLVER, POINTER(Stepping)],
    "kgs_binding_share_warnings": [None, _SOLVER],
    "kgs_binding_take_warnings": [c_char_p],
    "kgs_binding_release_threads": [None],
    "kgs_binding_mpi_has_ended": [c_bool],
    "kgs_binding_finish": [None],
    "kgs_solver_configure": [_STATUS, _SOLVER, _WORDS],
    "kgs_solver_copy": [_STATUS, _SOLVER, POINTER(_SOLVER)],
    "kgs_solver_destroy": [None, _SOLVER],
    "kgs_solver_options": [c_char_p, _SOLVER],
    "kgs_solver_grid": [Grid, _SOLVER],
    "kgs_solver_slab": [Slab, _SOLVER],
    "kgs_solver_time": [c_double, _SOLVER],
    "kgs_solver_stepping": [Stepping, _SOLVER],
    "kgs_solver_wave": [c_bool, _SOLVER, c_int, *_FIGURES],
    "kgs_solver_ground": [c_bool, _SOLVER, *_FIGURES],
    "kgs_solver_set": [_STATUS, _SOLVER, *_FIELDS],
    "kgs_solver_update": [_STATUS, _SOLVER, *_FIELDS],
    "kgs_solver_restart": [_STATUS, _SOLVER, c_double],
    "kgs_solver_get": [_STATUS, _SOLVER, *_FIELDS],
    "kgs_solver_save": [_STATUS, _SOLVER, c_char_p],
    "kgs_solver_invariants": [_STATUS, _SOLVER, POINTER(Invariants)],
    "kgs_error_message": [c_char_p],
}

_lock = threading.RLock()
_forked_in_a_call = False


@contextmanager
def turn() -> Iterator[None]:
    """libkgs serves one thread at a time."""
    if _forked_in_a_call:
        raise RunError("this process was forked while another thread was using kgs; start the "
                       "workers with multiprocessing.get_context('spawn'), or fork first")
    with _lock:
        yield


def call(name: str, *arguments: object) -> Any:
    """Calls a function of libkgs, and raises if it returns a status other than KGS_OK."""
    with turn():
        if _load().kgs_binding_mpi_has_ended():
            raise RunError("MPI was finalised, and no solver works after that")
        result = getattr(_load(), name)(*arguments)
        if _FUNCTIONS[name][0] is _STATUS and result != 0:
            message = _load().kgs_error_message().decode(errors="replace")
            raise (InputError if result == _BAD_INPUT else RunError)(message)
        return result


def take_warnings() -> list[str]:
    """Those that the library has given since this was last asked."""
    with turn():
        text: bytes = _load().kgs_binding_take_warnings()
    return [line.decode(errors="replace") for line in text.split(b"\n") if line]


def destroy(handle: ctypes.c_void_p) -> None:
    """Leaves the handle empty. Where the library cannot be called, the memory stays."""
    with suppress(RunError), turn():
        address, handle.value = handle.value, None
        if address:
            call("kgs_solver_destroy", address)


def word_list(words: list[str]) -> object:
    return (c_char_p * (len(words) + 1))(*map(os.fsencode, words), None)


@cache
def _load() -> ctypes.CDLL:
    library = open_library(_FUNCTIONS)
    atexit.register(_finish)
    os.register_at_fork(before=library.kgs_binding_release_threads)
    return library


def _is_free() -> bool:
    """Whether no other thread is in the library."""
    if is_free := _lock.acquire(blocking=False):
        _lock.release()
    return is_free


def _note_fork() -> None:
    """The child has only the thread that forked, so another's call will never end."""
    global _forked_in_a_call
    _forked_in_a_call = not _is_free()


def _finish() -> None:
    if _is_free():  # else a daemon thread is still inside MPI
        with turn():
            _load().kgs_binding_finish()


os.register_at_fork(after_in_child=_note_fork)
