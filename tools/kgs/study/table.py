"""The errors in z and ψ as the step or the grid varies, for each value of another option."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from kgs.distance import norms
from kgs.errors import InputError, RunError
from kgs.keywords import read_options
from kgs.snapshot import Snapshot
from kgs.spectral import coefficients, fold
from kgs.study.exact import Fields, exact_solution
from kgs.study.lab import Lab
from kgs.study.reference import Reference
from kgs.study.repeat import Repeater, announce, has_noise, run_as_given

VARIED = ("dt", "steps", "grid")
NORMS = {"l2": "l2", "h1": "h1", "max": "maximum"}  # the members of distance.Norms


class Sweep(NamedTuple):
    """An option or a constant, and its values as the user typed them."""

    name: str
    values: tuple[str, ...]

    @staticmethod
    def parse(flag: str, text: str) -> Sweep:
        """NAME=A,B,C. Semicolons part values that hold commas."""
        name, _, listed = text.partition("=")
        name, mark = name.strip().lstrip("-"), ";" if ";" in listed else r",(?![^(]*\))"
        values = tuple(filter(None, (value.strip() for value in re.split(mark, listed))))
        if not name or not values:
            raise InputError(f"{flag} {text}: give a name and its values, as in dt=0.1,0.05,0.025")
        if len(set(values)) < len(values):
            raise InputError(f"{flag} {text} has a value twice; give each once")
        return Sweep(name, values)


class Errors(NamedTuple):
    z: float
    psi: float


_BLOWN_UP = Errors(math.inf, math.inf)


@dataclass(frozen=True)
class Row:
    value: str | None  # of --against; "" without that, and None for the worst of all rows
    spacings: tuple[float, ...]  # the step that each run took, or its mean mesh width
    errors: tuple[Errors, ...]
    reference: str
    doubt: Errors | None  # the reference's own error; None if it is exact

    def orders(self, field: str) -> list[float]:
        """Between each column and the one before. NaN where there is none."""
        points = [(h, getattr(errors, field)) for h, errors in zip(self.spacings, self.errors)]
        return [math.nan, *(
            math.log(e1 / e2) / math.log(h1 / h2)
            if 0 < min(e1, e2) and max(e1, e2) < math.inf and h1 != h2 else math.nan
            for (h1, e1), (h2, e2) in zip(points, points[1:]))]

    def is_doubtful(self, column: int, field: str) -> bool:
        """Whether the reference's own error is over a quarter of this one."""
        return bool(self.doubt and 4 * getattr(self.doubt, field)
                    > getattr(self.errors[column], field))


@dataclass(frozen=True)
class Table:
    vary: Sweep
    against: str  # "" if there is only one row
    norm: str
    scheme: str
    t: str
    rows: list[Row]


def measure_table(lab: Lab, options: list[str], vary: Sweep, against: Sweep | None,
                  norm: str) -> Table:
    _check_sweeps(vary, against)
    is_option = against is not None and f"-{against.name.lower()}" in lab.option_names()
    cases = {"": options} if not against else {
        value: [*options, f"-{against.name}={value}" if is_option
                else f"-define={against.name}={value}"] for value in against.values}
    series = [_Series(lab, words, vary, NORMS[norm]) for words in cases.values()]
    rows = [one.row(value) for value, one in zip(cases, series)]
    if not (ends := [one.finest for one in series if one.finest]):
        raise RunError("every run blew up; take shorter steps")
    if against and len(rows) > 1:
        if not is_option and len({row.errors for row in rows}) == 1:
            raise InputError(f"--against {against.name}: kgs has no such option, and as a constant "
                             "it changes nothing; name an option, or a constant that one uses")
        rows.append(_worst(rows))
    return Table(vary, against.name if against else "", norm,
                 _listed([end.scheme for end in ends]),
                 _listed([f"{end.t:g}" for end in ends]), rows)


def _check_sweeps(vary: Sweep, against: Sweep | None) -> None:
    if vary.name not in VARIED:
        raise InputError(f"--vary {vary.name}: vary dt, steps or grid; --against takes any other")
    same = ("grid",) if vary.name == "grid" else ("dt", "steps", "tolerance")
    if against and against.name.lower() in same:
        raise InputError(f"--against {against.name} sets what --vary {vary.name} varies; name "
                         "another option")


def _listed(words: Sequence[str]) -> str:
    return ", ".join(dict.fromkeys(words))


def _worst(rows: list[Row]) -> Row:
    def largest(errors: Sequence[Errors]) -> Errors:
        return Errors(max(one.z for one in errors), max(one.psi for one in errors))

    return Row(None, tuple(map(max, zip(*(row.spacings for row in rows)))),
               tuple(map(largest, zip(*(row.errors for row in rows)))), "", None)


class _Series:
    """The runs of one row. Bad options are refused when it is made, before any long run."""

    def __init__(self, lab: Lab, options: list[str], vary: Sweep, norm: str) -> None:
        self._lab, self._options, self._norm = lab, options, norm
        self._vary, self._varies_grid = vary, vary.name == "grid"
        self._start = lab.first_state(*options)
        self._check(read_options(self._start.options))

    @cached_property
    def _states(self) -> list[Snapshot | None]:
        """None for a run that blew up."""
        return [self._solve(f"-{self._vary.name}={self._for_every_axis(value)}")
                for value in self._vary.values]

    @cached_property
    def finest(self) -> Snapshot | None:
        ended = [state for state in self._states if state]
        return min(ended, key=self._spacing) if ended else None

    def row(self, value: str) -> Row:
        reference, name, doubt = self._reference()
        return Row(value, tuple(self._spacing(state) if state else 0.0 for state in self._states),
                   tuple(self._apart(state, reference) if state else _BLOWN_UP
                         for state in self._states), name, doubt)

    def _reference(self) -> tuple[Snapshot | None, str, Errors | None]:
        """Its state unless it is exact, its name, and its own error."""
        if not self.finest:
            return None, "", None
        if exact_solution(self.finest):
            return None, "the exact solution", None
        return (self._finer_grid if self._varies_grid else self._shorter_steps)(self.finest)

    def _check(self, options: dict[str, str]) -> None:
        if self._start.is_at(float(options["t_end"])):
            raise InputError("the run takes no step, so it has no error; give a later -t_end")
        if "tolerance" in options and self._vary.name == "dt":
            raise InputError("under -tolerance, dt is only a bound; drop -tolerance to vary it")
        if self._varies_grid and any(map(has_noise, options.values())):
            raise InputError("noise() differs from grid to grid; write the state once with "
                             "-t_end 0, and give that snapshot as -init_file")

    def _for_every_axis(self, value: str) -> str:
        is_single = self._varies_grid and not re.search(r",|\dx\d", value)
        return ",".join([value] * self._start.grid.dim) if is_single else value

    def _solve(self, word: str) -> Snapshot | None:
        announce(f"with {word}")
        try:
            return run_as_given(self._lab, [*self._options, word])
        except RunError as failure:
            if "not finite" not in str(failure):
                raise
        return None

    def _spacing(self, state: Snapshot) -> float:
        if not self._varies_grid:
            return (state.t - self._start.t) / state.step
        widths = [side / n for side, n in zip(state.grid.length, state.grid.points) if n > 1]
        return float(math.prod(widths) ** (1 / max(len(widths), 1)))

    def _shorter_steps(self, finest: Snapshot) -> tuple[Snapshot, str, Errors]:
        reference = Reference(Repeater(self._lab, finest))
        reference.refine_for(finest)
        reference.refine(min(self._apart(finest, reference.state)) / 10)
        change = self._apart(reference.coarser, reference.state)
        return (reference.state, f"{reference.scheme} with {reference.steps} steps",
                Errors(*(part / 3 + reference.unseen for part in change)))

    def _finer_grid(self, finest: Snapshot) -> tuple[Snapshot, str, Errors]:
        """With the same steps, so that their error cancels."""
        def refined(factor: float) -> Snapshot:
            points = (math.ceil(factor * n) if n > 1 else 1 for n in finest.grid.points)
            if not (state := self._solve(f"-grid={','.join(map(str, points))}")):
                raise RunError("the reference blew up on its finer grid; take shorter steps")
            return state

        coarser, reference = refined(1.5), refined(2)
        return (reference, f"the same steps on the grid {reference.grid.show_points()}",
                self._apart(coarser, reference))

    def _apart(self, state: Snapshot, reference: Snapshot | None) -> Errors:
        """At the points of the state. With no reference, from the exact solution."""
        truth = _fields(reference) if reference else exact_solution(state)
        assert truth
        return Errors(*(getattr(norms(coefficients(ours) - fold(coefficients(theirs), ours.shape),
                                      state.grid), self._norm)
                        for ours, theirs in zip(_fields(state), truth)))


def _fields(state: Snapshot) -> Fields:
    return Fields(state.read("z"), state.read("psi"))
