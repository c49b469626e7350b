"""The solver of libkgs, with NumPy arrays in and out."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kgs.arrays import AXES, Array
from kgs.binding import library
from kgs.binding.handle import Handle
from kgs.binding.ranks import Ranks
from kgs.errors import InputError
from kgs.fields import STATE
from kgs.inheritance import start_from_run
from kgs.keywords import as_number, as_path, as_words, read_options
from kgs.model import Model
from kgs.progress import Progress
from kgs.user_fields import as_array, as_parts, coordinates_of

if TYPE_CHECKING:
    import xarray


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


class Ground(NamedTuple):
    """The state of the option init_ground, as it was computed."""

    frequency: float
    energy: float
    residual: float


class Solver:
    """Holds a state in memory and advances it. The keywords are the options of the kgs program.

    With `comm`, a communicator of mpi4py, each rank holds a slab of the fields. Every rank must
    then call each method and read each field, and all of them raise the same errors and warnings.
    """

    slab: tuple[slice, ...]  # the place of this rank's fields in those of the whole box
    coordinates: tuple[Array, ...]  # x1, x2, x3, each shaped to broadcast against them
    waves: list[Wave]
    ground: Ground | None

    def __init__(self, *, comm: Any = None, **options: object) -> None:
        ranks = Ranks(comm)
        self._create(ranks, ranks.same("options", lambda: as_words(options)))

    @classmethod
    def from_run(cls, path: str | PathLike[str], time: float | None = None, *, comm: Any = None,
                 **options: object) -> Solver:
        """Goes on from a snapshot, or from a run's at `time` or else its last.

        It takes the state, the time, the whole system with its damping and layers, and the scheme
        and step. Keywords win over all of these.
        """
        ranks = Ranks(comm)
        words = ranks.same("options", lambda: as_words(options))
        start, caution = ranks.from_first(lambda: start_from_run(path, time, options))
        if caution:
            ranks.warn(caution)
        solver = cls.__new__(cls)
        solver._create(ranks, [*start, *words])
        return solver

    def set(self, z: ArrayLike | None = None, z_t: ArrayLike | None = None,
            psi: ArrayLike | None = None, t: float | None = None) -> None:
        """Replaces the state. A field left out is zero, unless only `t` is given.

        With `t`, the solver starts afresh at that time, and counts its steps from 0.
        """
        self._set({"z": z, "z_t": z_t, "psi": psi}, t,
                  keeps=t is not None and z is None and z_t is None and psi is None)

    def update(self, z: ArrayLike | None = None, z_t: ArrayLike | None = None,
               psi: ArrayLike | None = None, t: float | None = None) -> None:
        """As `set`, but the fields left out stay."""
        self._set({"z": z, "z_t": z_t, "psi": psi}, t, keeps=True)

    def advance(self, duration: float, dt: float | None = None, tolerance: float | None = None, *,
                progress: bool | None = None,
                each_step: Callable[[Solver], object] | None = None) -> None:
        """In equal steps of at most `dt`, or in steps chosen for `tolerance`, which `dt` bounds.

        With neither, the solver's own options hold. `each_step` is given the solver after every
        step, and may read it. `progress` turns the progress line on or off. Ctrl-C raises
        KeyboardInterrupt on every rank between two steps, and the solver can go on from its `t`.
        """
        self._advance(lambda: (False, as_number("duration", duration), _or_zero("dt", dt),
                               _or_zero("tolerance", tolerance)), progress, each_step)

    def solve(self, *, progress: bool | None = None,
              each_step: Callable[[Solver], object] | None = None) -> None:
        """Advances to the option `t_end`, in the very steps that the program takes."""
        steps = self.steps
        self._advance(lambda: (True,), progress, each_step)
        if self.steps == steps:
            self._handle.ranks.warn(
                f"solve() took no step, as t is already t_end = {self.t:g}; start again with "
                "set(t=0), or go on with configure(t_end=...)")

    def configure(self, **options: object) -> None:
        """Changes options of the stepping, such as `scheme`, and keeps the state."""
        words = self._handle.ranks.same("options", lambda: as_words(options))
        self._handle.change("kgs_solver_configure", library.word_list(words))

    @property
    def options(self) -> dict[str, str]:
        """Those of the system and the stepping, as text. They make a solver like this one."""
        return read_options(self._record())

    @property
    def model(self) -> Model:
        return Model.of(self.options)

    @property
    def shape(self) -> tuple[int, ...]:
        """Of this rank's fields, whose last index is x1."""
        return tuple(part.stop - part.start for part in self.slab)

    @property
    def t(self) -> float:
        return float(self._handle.ask("kgs_solver_time"))

    @property
    def steps(self) -> int:
        """The whole steps so far."""
        return int(self._handle.ask("kgs_solver_stepping").steps)

    @property
    def trial_steps(self) -> int:
        """Those that a tolerance spent beside them, to measure errors."""
        return int(self._handle.ask("kgs_solver_stepping").trial_steps)

    @property
    def dt(self) -> float | None:
        """The length of the last step, or None before the first."""
        return float(self._handle.ask("kgs_solver_stepping").dt) or None

    @property
    def scheme(self) -> str | None:
        """That of the last step, or None before the first."""
        name: bytes | None = self._handle.ask("kgs_solver_stepping").scheme
        return name.decode() if name else None

    @property
    def z(self) -> Array:
        """A copy, as are `z_t` and `psi`."""
        return self._get("z")[0]

    @property
    def z_t(self) -> Array:
        return self._get("z_t")[0]

    @property
    def psi(self) -> Array:
        psi = np.empty(self.shape, complex)
        psi.real, psi.imag = self._get("psi_re", "psi_im")
        return psi

    def invariants(self) -> Invariants:
        found = library.Invariants()
        self._handle.read("kgs_solver_invariants", found)
        return Invariants(found.mass, found.energy, tuple(found.momentum[:len(self.shape)]),
                          found.max_psi, found.max_z, found.tail)

    def to_xarray(self) -> xarray.Dataset:
        """This rank's z, z_t and psi, with the coordinates and attributes that `open_run` gives."""
        import xarray
        dim, grid = len(self.shape), self._handle.ask("kgs_solver_grid")
        return xarray.Dataset(
            {name: (AXES[:dim][::-1], getattr(self, name)) for name in ("z", "z_t", "psi")},
            {"t": self.t, "step": self.steps,
             **{axis: x.flatten() for axis, x in zip(AXES, self.coordinates)}},
            {**self.model.attributes(), "length": tuple(grid.length[:dim]),
             "origin": tuple(grid.origin[:dim]), "options": self._record(),
             **({"scheme": self.scheme} if self.scheme else {})})

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a snapshot of the whole box. It replaces no file but another snapshot."""
        text = self._handle.ranks.same("paths", lambda: as_path(path))
        self._handle.read("kgs_solver_save", os.fsencode(text))

    def copy(self) -> Solver:
        """An independent solver on the same ranks, which goes on with the same bits."""
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self), _handle=Handle(self._handle.ranks), waves=list(self.waves))
        self._handle.read("kgs_solver_copy", twin._handle.address)
        twin._lay_out()
        return twin

    def close(self) -> None:
        """Frees the solver's memory, without waiting for the garbage collector."""
        self._handle.close()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __copy__(self) -> Solver:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Solver:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        if self._handle.ranks.count > 1:
            raise InputError("a solver on several ranks cannot be pickled, as each holds a slab; "
                             "use save() and Solver.from_run(), or copy()")
        stepping = self._handle.ask("kgs_solver_stepping")
        own = {name: value for name, value in vars(self).items() if name != "_handle"}
        return {"own": own, "options": self.options,
                "state": {name: getattr(self, name) for name in ("z", "z_t", "psi", "t")},
                "stepping": [getattr(stepping, name) for name, *_ in stepping._fields_]}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        options, t_end = dict(kept["options"]), kept["options"].get("t_end")
        self._create(Ranks(None), as_words({**options, "init": "zero", "t_end": None}))
        self.set(**kept["state"])
        self._handle.ask("kgs_binding_restore", library.Stepping(*kept["stepping"]))
        self.configure(t_end=t_end)
        vars(self).update(kept["own"])

    def __repr__(self) -> str:
        """It involves no other rank."""
        if not self._handle.address:
            return "<kgs.Solver, closed>"
        options, ranks = self.options, self._handle.ranks.count
        losses = "".join(f", {name} = {options[name]}" for name in ("damping_psi", "damping_z",
                         "absorb") if options.get(name, "").strip("0,"))
        last = f", the last of {self.dt:.4g} by {self.scheme}" if self.dt else ""
        return (f"<kgs.Solver on the grid {options['grid']}"
                f"{f' over {ranks} ranks' if ranks > 1 else ''}: {self.model.show()}{losses}; "
                f"t = {self.t:.6g} after {self.steps} steps{last}>")

    def _create(self, ranks: Ranks, words: list[str]) -> None:
        self._handle = Handle(ranks)
        self._handle.create(words)
        self._lay_out()
        self.waves, figures = [], [ctypes.c_double() for _ in Wave._fields]
        while self._handle.ask("kgs_solver_wave", len(self.waves), *figures):
            self.waves.append(Wave(*(figure.value for figure in figures)))
        has_ground = self._handle.ask("kgs_solver_ground", *figures)
        self.ground = Ground(*(figure.value for figure in figures)) if has_ground else None

    def _lay_out(self) -> None:
        grid, slab = self._handle.ask("kgs_solver_grid"), self._handle.ask("kgs_solver_slab")
        ranges = [(slab.start[axis], slab.start[axis] + slab.count[axis])
                  for axis in range(grid.dim)]
        axes = [origin + np.arange(*ends) * length / points
                for ends, origin, length, points in zip(ranges, grid.origin, grid.length,
                                                        grid.points)]
        self.slab = tuple(slice(*ends) for ends in reversed(ranges))
        self.coordinates = tuple(np.meshgrid(*axes[::-1], indexing="ij", sparse=True)[::-1])

    def _record(self) -> str:
        return os.fsdecode(self._handle.ask("kgs_solver_options"))

    def _get(self, *names: str) -> list[Array]:
        parts = {name: np.empty(self.shape) for name in names}
        self._handle.read("kgs_solver_get", *_addresses(parts))
        return list(parts.values())

    def _set(self, fields: dict[str, ArrayLike | None], t: float | None, keeps: bool) -> None:
        ranks, axes = self._handle.ranks, AXES[:len(self.shape)]
        given = {name: field for name, field in fields.items() if field is not None}
        t, change = ranks.same("arguments", lambda: (
            None if t is None else as_number("t", t),
            "kgs_solver_set" if not keeps else "kgs_solver_update" if given else ""))
        parts = ranks.each(lambda: as_parts(
            {name: as_array(name, field, axes) for name, field in given.items()}, self.shape))
        if t is not None:
            self._handle.change("kgs_solver_restart", t)
        if change:
            self._handle.change(change, *_addresses(parts))
        if caution := ranks.from_first(lambda: self._caution_on(given)):
            ranks.warn(caution)

    def _caution_on(self, given: dict[str, ArrayLike]) -> str:
        if given and "psi" not in given and not self.model.z_evolves:
            return "at c = inf, z and z_t follow from psi, so setting them does nothing"
        for name, field in given.items():
            for axis, theirs in coordinates_of(field).items():
                ours = dict(zip(AXES, self.coordinates)).get(axis, np.empty(0)).ravel()
                if (len(ours) == len(theirs) > 1 and theirs.dtype.kind in "iuf"
                        and abs(ours - theirs).max() > 1e-3 * (ours[1] - ours[0])):
                    return (f"{name} has {axis} from {theirs[0]:g} to {theirs[-1]:g}, but it was "
                            f"put on the solver's points, from {ours[0]:g} to {ours[-1]:g}")
        return ""

    def _advance(self, arguments: Callable[[], tuple[Any, ...]], progress: bool | None,
                 each_step: Callable[[Solver], object] | None) -> None:
        ranks = self._handle.ranks
        members, _ = ranks.same("arguments", lambda: (arguments(), _is_given(each_step)))
        self._handle.advance(library.Advance(*members), ranks.each(lambda: Progress(progress)),
                             None if each_step is None else partial(each_step, self))


def _addresses(parts: dict[str, Array]) -> list[object]:
    """Of z, z_t, Re ψ and Im ψ, with NULL for those left out."""
    return [parts[name].ctypes if name in parts else None for name in STATE]


def _is_given(each_step: object) -> bool:
    if each_step is not None and not callable(each_step):
        raise InputError(f"each_step must be a function, not {type(each_step).__name__}")
    return each_step is not None


def _or_zero(name: str, value: object) -> float:
    """A positive number, or for None the 0 that libkgs takes for none."""
    if value is not None and not 0 < as_number(name, value) < np.inf:
        raise InputError(f"{name} must be positive and finite, not {value}")
    return 0.0 if value is None else as_number(name, value)
