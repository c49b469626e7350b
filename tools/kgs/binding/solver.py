"""The solver of libkgs, with NumPy arrays in and out."""

import ctypes
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kgs.arrays import Array
from kgs.binding import library
from kgs.binding.fields import as_fields
from kgs.binding.ranks import Ranks
from kgs.errors import InputError
from kgs.keywords import as_number, as_words


class Invariants(NamedTuple):
    """Of the whole box, as in diagnostics.csv."""

    mass: float
    energy: float
    momentum: tuple[float, ...]
    max_psi: float
    max_z: float
    tail: float


class Wave(NamedTuple):
    """One of the option init_waves, as it was computed."""

    frequency: float
    mass: float
    residual: float


class Solver:
    """Holds a state in memory and advances it. The keywords are the options of the kgs program.

    With `comm`, a communicator of mpi4py, each rank holds a slab of the fields. Every rank must
    then call each method and read each field, and all of them raise the same errors.
    """

    slab: tuple[slice, ...]  # the place of this rank's fields in those of the whole box
    coordinates: tuple[Array, ...]  # x1, x2, x3, each shaped to broadcast against them

    def __init__(self, *, comm: Any = None, **options: object) -> None:
        self._ranks, self._handle = Ranks(comm), ctypes.c_void_p()
        library.call("kgs_binding_create", self._ranks.fortran_handle(), self._words(options),
                     self._handle)
        weakref.finalize(self, _destroy, self._handle).atexit = False
        grid, slab = self._call("kgs_solver_grid"), self._call("kgs_solver_slab")
        ranges = [(slab.start[axis], slab.start[axis] + slab.count[axis])
                  for axis in range(grid.dim)]
        axes = [origin + np.arange(*ends) * length / points
                for ends, origin, length, points in zip(ranges, grid.origin, grid.length,
                                                        grid.points)]
        self._shape = tuple(len(axis) for axis in reversed(axes))
        self.slab = tuple(slice(*ends) for ends in reversed(ranges))
        self.coordinates = tuple(np.meshgrid(*axes[::-1], indexing="ij", sparse=True)[::-1])

    def set(self, z: ArrayLike | None = None, z_t: ArrayLike | None = None,
            psi: ArrayLike | None = None) -> None:
        """Replaces the state. A field left out is zero."""
        fields = self._ranks.each(lambda: as_fields(self.shape, z, z_t, psi))
        self._call("kgs_solver_set", *(field.ctypes for field in fields))

    def advance(self, duration: float, dt: float | None = None,
                tolerance: float | None = None) -> None:
        """In equal steps of at most `dt`, or in steps chosen for `tolerance`, which `dt` bounds.

        With neither, the solver's own options hold. Ctrl-C raises KeyboardInterrupt on every rank
        after the step in hand, and the solver can go on from its `t`.
        """
        duration, dt, tolerance = self._ranks.same("arguments", lambda: (
            as_number("duration", duration), _or_zero("dt", dt), _or_zero("tolerance", tolerance)))
        self._advance(ctypes.c_double(duration), dt, tolerance)

    def solve(self) -> None:
        """Advances to the option `t_end`, in the very steps that the program takes."""
        self._advance(None, 0, 0)

    def configure(self, **options: object) -> None:
        """Changes options of the stepping, such as `scheme`, and keeps the state."""
        self._call("kgs_solver_configure", self._words(options))

    @property
    def shape(self) -> tuple[int, ...]:
        """Of this rank's fields, whose last index is x1."""
        return self._shape

    @property
    def t(self) -> float:
        return float(self._call("kgs_solver_time"))

    @property
    def z(self) -> Array:
        """A copy, as are `z_t` and `psi`."""
        z = np.empty(self.shape)
        self._call("kgs_solver_get", z.ctypes, None, None, None)
        return z

    @property
    def z_t(self) -> Array:
        z_t = np.empty(self.shape)
        self._call("kgs_solver_get", None, z_t.ctypes, None, None)
        return z_t

    @property
    def psi(self) -> Array:
        real, imag, psi = np.empty(self.shape), np.empty(self.shape), np.empty(self.shape, complex)
        self._call("kgs_solver_get", None, None, real.ctypes, imag.ctypes)
        psi.real, psi.imag = real, imag
        return psi

    @property
    def waves(self) -> list[Wave]:
        found: list[Wave] = []
        figures = [ctypes.c_double() for _ in Wave._fields]
        while self._call("kgs_solver_wave", len(found), *figures):
            found.append(Wave(*(figure.value for figure in figures)))
        return found

    def invariants(self) -> Invariants:
        found = library.Invariants()
        self._call("kgs_solver_invariants", found)
        return Invariants(found.mass, found.energy, tuple(found.momentum[:len(self.shape)]),
                          found.max_psi, found.max_z, found.tail)

    def close(self) -> None:
        """Frees the solver's memory, without waiting for the garbage collector."""
        _destroy(self._handle)

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _advance(self, duration: ctypes.c_double | None, dt: float, tolerance: float) -> None:
        interrupted = ctypes.c_bool()
        self._call("kgs_binding_advance", duration, dt, tolerance, interrupted)
        if interrupted:
            raise KeyboardInterrupt

    def _words(self, options: dict[str, object]) -> object:
        return library.word_list(self._ranks.same("options", lambda: as_words(options)))

    def _call(self, name: str, *arguments: object) -> Any:
        with library.turn:
            if not self._handle:
                raise InputError("this solver is closed")
            return library.call(name, self._handle, *arguments)


def _or_zero(name: str, value: object) -> float:
    """A positive number, or for None the 0 that libkgs takes for none."""
    if value is not None and not 0 < as_number(name, value) < np.inf:
        raise InputError(f"{name} must be positive and finite, not {value}")
    return 0.0 if value is None else as_number(name, value)


def _destroy(handle: ctypes.c_void_p) -> None:
    with library.turn:
        address, handle.value = handle.value, None
        if address and not library.mpi_has_ended():
            library.call("kgs_solver_destroy", address)
