"""Figure 1 of M. Cabrera Calvo's paper: the H¹ error of ua1 and ua2 against the step."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kgs.figures import new_figure, set_title
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import Problem, measure, show_datum, slope

_SERIES = {("ua1", "H2"): ":", ("ua1", "H3"): "--", ("ua1", "H4"): "-.", ("ua2", "smooth"): "-"}
_COLOURS = {1: "tab:blue", 10: "tab:orange", 100: "#d4b000", 1000: "tab:purple",
            10000: "tab:green"}


class Row(NamedTuple):
    scheme: str
    datum: str
    points: int
    c: float
    tau: float
    error: float
    reference_steps: int
    reference_error: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    points, speeds = (32, [1]) if quick else (400, list(_COLOURS))
    steps = [32, 128] if quick else [2 ** power for power in range(3, 11)]
    cases = [(scheme, Problem(datum, points, c)) for scheme, datum in _SERIES for c in speeds]
    return [Row(scheme, problem.datum, points, problem.c, 1 / found.steps, found.error,
                found.reference_steps, found.reference_error)
            for scheme, problem in progress("convergence", cases)
            for found in measure(lab, problem, [scheme], steps, refinements=0 if quick else 6)]


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(1, 1, height=6.4, width=8.6)
    panel = panels[0, 0]
    colours = {c: colour for c, colour in _COLOURS.items() if any(row.c == c for row in rows)}
    for (scheme, datum), dashes in _SERIES.items():
        for c, colour in colours.items():
            curve = [(row.tau, row.error) for row in rows if (row.datum, row.c) == (datum, c)]
            panel.loglog(*zip(*curve), dashes, color=colour, linewidth=1.2 + (scheme == "ua2"))
    _draw_slope(panel, _worst(rows, "H2"), 1, 2.5)
    _draw_slope(panel, _worst(rows, "smooth"), 2, 0.3)
    keys = [Line2D([], [], color=colour, linewidth=5, label=f"c = {c}")
            for c, colour in colours.items()]
    keys += [Line2D([], [], color="0.3", linestyle=dashes, linewidth=1.2 + (scheme == "ua2"),
                    label=f"{scheme}, {show_datum(datum)} data")
             for (scheme, datum), dashes in _SERIES.items()]
    panel.legend(handles=keys, loc="center left", bbox_to_anchor=(1.01, 0.5), handlelength=3)
    panel.set(xlabel="step τ", ylabel="H¹ error of u plus that of ψ")
    set_title(figure, f"Convergence of ua1 and ua2 at t = 1, on {rows[0].points} points")
    return figure


def _draw_slope(panel: Axes, worst: dict[float, float], order: int, offset: float) -> None:
    ends = [min(worst), max(worst)]
    line = [offset * worst[ends[0]] * (tau / ends[0]) ** order for tau in ends]
    panel.loglog(ends, line, color="black", linewidth=2.5)
    panel.annotate(f"slope {order}", (ends[0], line[0]), xytext=(0, 14 if offset > 1 else -16),
                   textcoords="offset points")


def _worst(rows: list[Row], datum: str) -> dict[float, float]:
    """The largest error over c at each step."""
    return {tau: max(row.error for row in rows if (row.datum, row.tau) == (datum, tau))
            for tau in sorted({row.tau for row in rows})}


def _summarise(rows: list[Row]) -> list[str]:
    lines = ["The slope of the worst error over c:"]
    for scheme, datum in _SERIES:
        worst = _worst(rows, datum)
        lines.append(f"  {scheme} on {datum:6} {slope(list(worst), list(worst.values())):5.2f}")
    doubt = max(row.reference_error / row.error for row in rows)
    return [*lines, f"The reference solutions are uncertain by at most {doubt:.1%} of an error."]


CONVERGENCE = Experiment("convergence", Row._fields, _measure, _draw, _summarise)
