"""The error of each scheme on H² data, where high order buys little."""

from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.figures import legend_beside, new_figure, set_title
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import SCHEMES, UNFILTERED, Problem, look_of, measure

_SCHEMES = [*(scheme for scheme in SCHEMES if scheme != "limit"),
            "filon4" + UNFILTERED, "lobatto7" + UNFILTERED]


class Row(NamedTuple):
    points: int
    c: float
    scheme: str
    steps: int
    error: float
    reference_steps: int
    reference_error: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    points, speeds = (64, [1]) if quick else (400, [1, 10, 100])
    steps = [16] if quick else [4 ** power for power in range(2, 7)]
    return [Row(points, c, *found) for c in progress("rough", speeds)
            for found in measure(lab, Problem("H2", points, c), _SCHEMES, steps, refinements=3)]


def _draw(rows: list[Row]) -> Figure:
    speeds = sorted({row.c for row in rows})
    figure, panels = new_figure(1, len(speeds), 4, max(3.4, 7 / len(speeds)), share_y=True)
    for panel, c in zip(panels.flat, speeds):
        for scheme in _SCHEMES:
            curve = [(row.steps, row.error) for row in rows if (row.c, row.scheme) == (c, scheme)]
            panel.loglog(*zip(*curve), marker="o", **look_of(scheme))
        panel.set(xlabel="steps", title=f"c = {c:g}")
    panels[0, 0].set_ylabel("H¹ error")
    legend_beside(panels[0, -1])
    set_title(figure, f"H² data on {rows[0].points} points at t = 1")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    lines = ["The schemes on H2 data, the most accurate first:"]
    for c, steps in sorted({(row.c, row.steps) for row in rows}):
        ranked = sorted((row.error, row.scheme) for row in rows if (row.c, row.steps) == (c, steps))
        lines.append(f"  c = {c:<4g}{steps:5} steps: "
                     + ", ".join(f"{scheme} {error:.1e}" for error, scheme in ranked))
    return lines


ROUGH = Experiment("rough", Row._fields, _measure, _draw, _summarise)
