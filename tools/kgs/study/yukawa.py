"""The limit of large c at m = 1: the distance from Schrödinger–Yukawa, and what a run costs."""

import math
import time
from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.binding.solver import Solver
from kgs.figures import new_figure, set_title
from kgs.study.experiment import Experiment, grouped
from kgs.study.lab import progress
from kgs.study.members import Options
from kgs.study.problems import slope
from kgs.study.stretches import Repeater, State, state_of

_PROBLEM: Options = {"z_mass": 1, "grid": 256, "length": 40, "origin": -20, "t_end": 2,
                     "init_psi_abs": "1.5*exp(-x^2/4)", "init_psi_arg": "x/2"}
_TOLERANCE, _FINE_TOLERANCE = 1e-6, 1e-10
_PREPARED, _FREE_WAVE = "the limit's z", "z = 0"


class Row(NamedTuple):
    """The distance is that of ψ in H¹, over its norm. The cost is that of a tolerance of 1e-6."""

    start: str
    c: float
    distance: float
    last_scheme: str
    steps: int
    seconds: float


class _Run(NamedTuple):
    end: State
    scheme: str
    seconds: float


def _solve(c: float, tolerance: float, start: State | None) -> _Run:
    with Solver(**_PROBLEM, c=c, tolerance=tolerance) as solver:
        if start:
            solver.set(start.z, start.z_t, start.psi)
        started = time.process_time()
        solver.solve(progress=False)
        seconds = time.process_time() - started
        return _Run(state_of(solver), str(solver.scheme), seconds)


def _measure(_: object, quick: bool) -> list[Row]:
    at_infinity = Repeater({**_PROBLEM, "c": math.inf, "tolerance": _FINE_TOLERANCE})
    starts = {_PREPARED: at_infinity.state(), _FREE_WAVE: None}
    limit = _solve(math.inf, _FINE_TOLERANCE, None).end
    speeds = [16, 64] if quick else [2 ** power for power in range(11)]
    rows = []
    for name, c in progress("yukawa", [(name, c) for name in starts for c in (*speeds, math.inf)]):
        [distance] = at_infinity.distances(_solve(c, _FINE_TOLERANCE, starts[name]).end, limit)[1:]
        run = min((_solve(c, _TOLERANCE, starts[name]) for _ in range(3)),
                  key=lambda run: run.seconds)
        rows.append(Row(name, c, float(distance), run.scheme, run.end.step, run.seconds))
    return rows


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(1, 2, height=4)
    distances, costs = panels.flat
    for name, (*curve, infinite) in grouped(rows, "start").items():
        speeds = [row.c for row in curve]
        distances.loglog(speeds, [row.distance for row in curve], "o-", label=f"from {name}")
        costs.loglog(speeds, [1e3 * row.seconds for row in curve], "o-", label=f"from {name}")
    for power, style in ((1, ":"), (2, "--")):
        distances.loglog(speeds, [4 / c ** power for c in speeds], style, color="black",
                         linewidth=1, label=f"slope −{power}")
    costs.axhline(1e3 * infinite.seconds, color="black", linewidth=1, label="c = ∞")
    distances.set(xlabel="c", ylabel="relative H¹ distance of ψ from c = ∞")
    costs.set(xlabel="c", ylabel=f"CPU time with -tolerance {_TOLERANCE:g} (ms)")
    distances.legend()
    costs.legend()
    set_title(figure, "A packet with m = 1 on {grid} points, at t = {t_end}".format(**_PROBLEM))
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    lines = ["The slope of the distance from c = inf against c, from c = 16, and the steps:"]
    for name, group in grouped([row for row in rows if row.c >= 16], "start").items():
        *curve, _ = group
        power = slope([row.c for row in curve], [row.distance for row in curve])
        lines.append(f"  from {name:14}{power:6.2f}; "
                     + ", ".join(f"{row.steps} at c = {row.c:g}" for row in group))
    return lines


YUKAWA = Experiment("yukawa", Row._fields, _measure, _draw, _summarise)
