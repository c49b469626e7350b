"""The test problems, and the errors of schemes on them against a converged reference."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from kgs.distance import error
from kgs.snapshot import Snapshot
from kgs.study.lab import Lab

SCHEMES = ("ua1", "ua2", "filon2", "filon4", "lobatto7", "split6", "tuned6", "strang", "limit")
FILON = SCHEMES[2:5]
COLOURS = dict(zip(SCHEMES, ("C0", "C1", "C2", "C3", "C4", "C9", "C6", "C7", "C5")))
UNFILTERED = " -filter false"  # may follow the name of a scheme

DATA = {"smooth": "smooth", "gaussian": "gaussian -length 64 -origin -32 -dispersion 1"}
_ROUND_OFF = 5e-11  # a little more than ten thousand steps gather


class Problem(NamedTuple):
    """A datum run to t = 1: "smooth", "gaussian", or "H2" for rough data in H²."""

    datum: str
    points: int
    c: float

    def options(self, scheme: str, steps: int) -> list[object]:
        datum = DATA.get(self.datum, f"rough -init_regularity {self.datum[1:]}")
        return ["-grid", self.points, "-c", self.c, "-scheme", *scheme.split(), "-steps", steps,
                "-init", *datum.split()]

    def solve(self, lab: Lab, scheme: str, steps: int) -> Snapshot:
        return lab.solve(*self.options(scheme, steps))


def strong_datum(scale: float = 1) -> list[object]:
    """On [0, 4π), ψ = 0.9c (1 + 0.3 cos(x/2) + 0.2i sin x) times `scale`, and z_t = 0.

    z is the steady response (c² − Δ)⁻¹|ψ|², written out mode by mode, plus ½ cos(x/2 + 1).
    """
    height = f"(0.9*{scale}*c)"
    response = "1.065/c^2+0.6*cos(x/2)/(c^2+0.25)+0.045*cos(x)/(c^2+1)-0.02*cos(2*x)/(c^2+4)"
    return ["-length", "4*pi", "-init_psi_re", f"{height}*(1+0.3*cos(x/2))",
            "-init_psi_im", f"{height}*0.2*sin(x)",
            "-init_z", f"{height}^2*({response})+cos(x/2+1)/2"]


class Measurement(NamedTuple):
    scheme: str
    steps: int
    error: float
    reference_steps: int
    reference_error: float  # the reference's distance from itself at twice the step


def measure(lab: Lab, problem: Problem, schemes: Sequence[str], steps: Sequence[int],
            refinements: int) -> list[Measurement]:
    """The error of each scheme at each number of steps.

    The reference is lobatto7 at an eighth of the shortest step. Until its last change is below 1%
    of every error, that step is halved, at most `refinements` times. Where the change is round-off,
    which grows with the number of steps, the step is doubled instead.
    """
    trials = {(scheme, count): problem.solve(lab, scheme, count)
              for scheme in schemes for count in steps}
    reference = cache(partial(problem.solve, lab, "lobatto7"))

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


@cache
def step_time(lab: Lab, scheme: str, points: int, quick: bool) -> float:
    """CPU seconds a step: a long run less a run of one step, each the best of several."""
    def run_time(steps: int) -> float:
        options = Problem("smooth", points, 1).options(scheme, steps)
        return min(lab.cpu_time(*options, "-diagnostics_every", 1)
                   for _ in range(1 if quick else 3))

    launch, steps = run_time(1), 4096
    enough = launch * (0.5 if quick else 3)  # to stand out from the noise of a launch
    while (spent := run_time(steps) - launch) < enough:
        steps *= 4
    return spent / (steps - 1)


def look_of(scheme: str) -> dict[str, str]:
    """How its curve is drawn: dashed without the filter."""
    return {"color": COLOURS[scheme.split()[0]], "label": scheme,
            "linestyle": "--" if scheme.endswith(UNFILTERED) else "-"}


def slope(x: Sequence[float], y: Sequence[float]) -> float:
    """The exponent p of the least-squares fit y ≈ a·x^p."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def show_datum(datum: str) -> str:
    return datum.translate(str.maketrans("1234", "¹²³⁴"))
