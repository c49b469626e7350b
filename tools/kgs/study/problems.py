"""The test problems, and the errors of schemes on them against a converged reference."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from kgs.distance import error
from kgs.snapshot import Snapshot
from kgs.study.lab import Lab

SCHEMES = ("ua1", "ua2", "filon2", "filon4", "strang", "limit")
COLOURS = {scheme: f"C{index}" for index, scheme in enumerate(SCHEMES)}

_ROUND_OFF = 5e-11  # a little more than ten thousand steps gather


class Problem(NamedTuple):
    """A datum on [0, 2π), run to t = 1. `datum` is "smooth", or "H2" for rough data in H²."""

    datum: str
    points: int
    c: float

    def options(self, scheme: str, steps: int) -> list[object]:
        rough = ["rough", "-init_regularity", self.datum[1:]]
        return ["-grid", self.points, "-c", self.c, "-scheme", scheme, "-steps", steps,
                "-init", *(["smooth"] if self.datum == "smooth" else rough)]

    def solve(self, lab: Lab, scheme: str, steps: int) -> Snapshot:
        return lab.solve(*self.options(scheme, steps))


class Measurement(NamedTuple):
    scheme: str
    steps: int
    error: float
    reference_steps: int
    reference_error: float  # the reference's distance from itself at twice the step


def measure(lab: Lab, problem: Problem, schemes: Sequence[str], steps: Sequence[int],
            refinements: int) -> list[Measurement]:
    """The error of each scheme at each number of steps.

    The reference is filon4 at an eighth of the shortest step. Until its last change is below 1% of
    every error, that step is halved, at most `refinements` times. Where the change is round-off,
    which grows with the number of steps, the step is doubled instead.
    """
    trials = {(scheme, count): problem.solve(lab, scheme, count)
              for scheme in schemes for count in steps}
    reference = cache(partial(problem.solve, lab, "filon4"))

    def change(count: int) -> float:
        return error(reference(count // 2), reference(count))

    tried = [8 * max(steps)]
    goal = 0.01 * min(error(state, reference(tried[0])) for state in trials.values())
    factor = 2 if change(tried[0]) > _ROUND_OFF else 0.5
    while change(tried[-1]) > goal and len(tried) <= refinements:
        tried.append(int(factor * tried[-1]))
    best = min(tried, key=change)
    return [Measurement(*trial, error(state, reference(best)), best, change(best))
            for trial, state in trials.items()]


def slope(x: Sequence[float], y: Sequence[float]) -> float:
    """The exponent p of the least-squares fit y ≈ a·x^p."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def show_datum(datum: str) -> str:
    return datum.translate(str.maketrans("1234", "¹²³⁴"))
