"""The distance of a scheme's solution from that of the limit system, as c grows."""

from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.distance import distance
from kgs.figures import new_figure, set_title
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import Problem, show_datum, slope

_STEPS = 512


class Row(NamedTuple):
    scheme: str
    datum: str
    points: int
    c: float
    tau: float
    l2_distance: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    schemes = ["ua2"] if quick else ["ua1", "ua2", "filon4"]
    data = ["smooth"] if quick else ["H1", "H2", "H3", "H4", "smooth"]
    speeds = [10.0, 1000.0] if quick else [10 ** (half / 2) for half in range(9)]
    problems = [Problem(datum, 32 if quick else 400, c) for datum in data for c in speeds]
    rows = []
    for problem in progress("limit", problems):
        limit = problem.solve(lab, "limit", 1)  # exact at any step
        rows += [Row(scheme, problem.datum, problem.points, problem.c, 1 / _STEPS,
                     distance(problem.solve(lab, scheme, _STEPS), limit).total.l2)
                 for scheme in schemes]
    return rows


def _curves(rows: list[Row]) -> dict[str, dict[str, list[Row]]]:
    curves: dict[str, dict[str, list[Row]]] = {}
    for row in rows:
        curves.setdefault(row.scheme, {}).setdefault(row.datum, []).append(row)
    return curves


def _draw(rows: list[Row]) -> Figure:
    curves = _curves(rows)
    figure, panels = new_figure(1, len(curves), 4, max(3.4, 7 / len(curves)), share_y=True)
    ends = [min(row.c for row in rows), max(row.c for row in rows)]
    for panel, (scheme, data) in zip(panels.flat, curves.items()):
        for datum, curve in data.items():
            panel.loglog([row.c for row in curve], [row.l2_distance for row in curve], "o-",
                         label=f"{show_datum(datum)} data")
        panel.loglog(ends, [0.3 / c ** 2 for c in ends], color="black", label="slope −2")
        panel.set(xlabel="c", title=scheme)
    panels[0, 0].set_ylabel("L² distance of u plus that of ψ")
    panels[0, 0].legend()
    set_title(figure, f"Distance from limit at t = 1, with τ = 1/{_STEPS} on "
                      f"{rows[0].points} points")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    lines = ["The slope of the distance from limit against c, from c = 10:"]
    for scheme, data in _curves([row for row in rows if row.c >= 10]).items():
        slopes = {datum: slope([row.c for row in curve], [row.l2_distance for row in curve])
                  for datum, curve in data.items()}
        lines.append(f"  {scheme:7}" + ", ".join(f"{name} {p:.2f}" for name, p in slopes.items()))
    return lines


LIMIT = Experiment("limit", Row._fields, _measure, _draw, _summarise)
