"""The error on smooth data against CPU time at single values of c: which scheme to use when."""

from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.figures import legend_beside, new_figure, set_title
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import Problem, look_of, measure, step_time

_SCHEMES = ("ua2", "filon2", "filon4", "lobatto7", "split6", "tuned6")


class Row(NamedTuple):
    points: int
    c: float
    scheme: str
    steps: int
    error: float
    reference_error: float
    seconds_per_step: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    points, speeds = (64, [1]) if quick else (256, [1, 10, 30])
    schemes = _SCHEMES[2:] if quick else _SCHEMES
    steps = [16] if quick else [2 ** power for power in range(2, 11)]
    return [Row(points, c, one.scheme, one.steps, one.error, one.reference_error,
                step_time(lab, one.scheme, points, quick))
            for c in progress("speeds", speeds)
            for one in measure(lab, Problem("smooth", points, c), schemes, steps, refinements=1)]


def _draw(rows: list[Row]) -> Figure:
    speeds = sorted({row.c for row in rows})
    figure, panels = new_figure(1, len(speeds), 4, max(3.4, 7 / len(speeds)), share_y=True)
    for panel, c in zip(panels.flat, speeds):
        for scheme in dict.fromkeys(row.scheme for row in rows):
            curve = [(1e3 * row.steps * row.seconds_per_step, row.error)
                     for row in rows if (row.c, row.scheme) == (c, scheme)]
            panel.loglog(*zip(*curve), marker="o", **look_of(scheme))
        panel.set(xlabel="CPU time of the steps (ms)", title=f"c = {c:g}")
    panels[0, 0].set_ylabel("H¹ error")
    legend_beside(panels[0, -1])
    set_title(figure, f"Smooth data on {rows[0].points} points at t = 1")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    lines = ["The quickest scheme on smooth data for an error of:"]
    for c in sorted({row.c for row in rows}):
        times = {goal: [(row.steps * row.seconds_per_step, row.scheme) for row in rows
                        if row.c == c and row.error <= goal] for goal in (1e-3, 1e-6, 1e-9)}
        lines.append(f"  c = {c:<4g}" + ", ".join(f"{goal:.0e} {min(found)[1]}"
                                                  for goal, found in times.items() if found))
    return lines


SPEEDS = Experiment("speeds", Row._fields, _measure, _draw, _summarise)
