"""The worst error over c of every scheme on smooth data, against steps and CPU time."""

import math
from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import SCHEMES, Measurement, Problem, look_of, measure, slope, step_time

_SMALL_SPEEDS = (1, 2, 4)
_TURNS = (0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 16)  # τc²/π, so the even ones are resonant


class Row(NamedTuple):
    scheme: str
    points: int
    steps: int
    worst_c: float
    error: float
    reference_error: float
    seconds_per_step: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    points, steps = (32, [16, 64]) if quick else (256, [16, 64, 256, 1024])
    cases = [(float(c), steps) for c in (() if quick else _SMALL_SPEEDS)]
    cases += [(math.sqrt(turns * math.pi * count), [count])
              for count in steps for turns in ([2] if quick else _TURNS)]
    found: list[tuple[float, Measurement]] = [
        (c, one) for c, counts in progress("cost", cases)
        for one in measure(lab, Problem("smooth", points, c), SCHEMES, counts, refinements=0)]
    rows = []
    for scheme in progress("timing", SCHEMES):
        for count in steps:
            c, worst = max((pair for pair in found if pair[1][:2] == (scheme, count)),
                           key=lambda pair: pair[1].error)
            rows.append(Row(scheme, points, count, c, worst.error, worst.reference_error,
                            step_time(lab, scheme, points, quick)))
    return rows


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(1, 2, height=4, share_y=True)
    by_steps, by_time = panels.flat
    for scheme in SCHEMES:
        curve = [row for row in rows if row.scheme == scheme]
        errors, look = [row.error for row in curve], {"marker": "o", **look_of(scheme)}
        by_steps.loglog([row.steps for row in curve], errors, **look)
        by_time.loglog([1e3 * row.steps * row.seconds_per_step for row in curve], errors, **look)
    by_steps.set(xlabel="steps", ylabel="worst H¹ error over c")
    by_time.set(xlabel="CPU time of the steps (ms)")
    by_time.legend(loc="lower left")
    set_title(figure, f"Smooth data on {rows[0].points} points at t = 1, resonant τc² included")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    lines = [f"The worst error over c at {rows[-1].steps} steps, its order, and CPU time per step:"]
    for scheme in SCHEMES:
        curve = [row for row in rows if row.scheme == scheme]
        order = slope([1 / row.steps for row in curve], [row.error for row in curve])
        lines.append(f"  {scheme:9}{curve[-1].error:9.1e}{order:7.2f}"
                     f"{1e6 * curve[-1].seconds_per_step:8.3g} us")
    return lines


COST = Experiment("cost", Row._fields, _measure, _draw, _summarise)
