"""What the filter costs in accuracy on a short run: the worst error over c, with and without."""

from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.study.experiment import Experiment, grouped
from kgs.study.lab import Lab, progress
from kgs.study.problems import FILON, UNFILTERED, Problem, look_of, measure


class Row(NamedTuple):
    scheme: str
    points: int
    steps: int
    worst_c: float
    error: float
    reference_error: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    points, speeds = (512, [4]) if quick else (1024, [1, 2, 4, 8, 16, 32])
    steps = [16, 128] if quick else [8, 16, 32, 64, 128, 256]
    schemes = [name + way for name in (["filon4"] if quick else FILON) for way in ("", UNFILTERED)]
    found = [Row(one.scheme, points, one.steps, c, one.error, one.reference_error)
             for c in progress("filter", speeds)
             for one in measure(lab, Problem("gaussian", points, c), schemes, steps, refinements=0)]
    return [max((row for row in found if (row.scheme, row.steps) == (scheme, count)),
                key=lambda row: row.error) for scheme in schemes for count in steps]


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(1, 1, height=4, width=7)
    panel = panels[0, 0]
    for scheme, curve in grouped(rows, "scheme").items():
        panel.loglog([row.steps for row in curve], [row.error for row in curve], marker="o",
                     **look_of(scheme))
    panel.set(xlabel="steps", ylabel="worst H¹ error over c")
    panel.legend(loc="lower left")
    set_title(figure, f"The gaussian datum on {rows[0].points} points at t = 1")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    curves = grouped(rows, "scheme")
    return ["The error on the gaussian datum with the filter, over that without:", *(
        f"  {scheme:9}" + ", ".join(f"{on.error / off.error:.2f} at {on.steps} steps"
                                    for on, off in zip(curve, curves[scheme + UNFILTERED]))
        for scheme, curve in curves.items() if scheme in FILON)]


FILTER = Experiment("filter", Row._fields, _measure, _draw, _summarise)
