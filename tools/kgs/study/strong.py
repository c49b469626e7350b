"""The error on the strong datum, where ψ is of size c, down to the plateau and below it."""

import math
from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.distance import error, size
from kgs.figures import legend_beside, new_figure, set_title
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import look_of, strong_datum

_POINTS, _T_END = 128, 2
_SCHEMES = ("filon2", "filon4", "lobatto7", "split6", "tuned6")


class Row(NamedTuple):
    """Errors are relative to the norm of the solution."""

    c: float
    scheme: str
    steps: int
    error: float
    reference_steps: int
    reference_error: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    if quick:
        return _measure_at(lab, 15, ("filon4", "lobatto7"), [64, 256])
    return [row for c, last in progress("strong", [(15, 12), (40, 13), (100, 15)])
            for row in _measure_at(lab, c, _SCHEMES, [2 ** power for power in range(4, last + 1)])]


def _measure_at(lab: Lab, c: float, schemes: tuple[str, ...], steps: list[int]) -> list[Row]:
    """The reference is split6 at τc² ≤ 1/4, which shares no plateau with the Filon schemes."""
    problem = [*strong_datum(), "-grid", _POINTS, "-c", c, "-t_end", _T_END]
    count = max(math.ceil(4 * _T_END * c * c), 3 * steps[-1] // 2)
    reference, check = (lab.solve(*problem, "-scheme", "split6", "-steps", n)
                        for n in (count, 3 * count // 4))
    norm = size(reference)
    return [Row(c, scheme, n,
                error(lab.solve(*problem, "-scheme", scheme, "-steps", n), reference) / norm,
                count, error(check, reference) / norm)
            for scheme in schemes for n in steps]


def _draw(rows: list[Row]) -> Figure:
    speeds = sorted({row.c for row in rows})
    figure, panels = new_figure(1, len(speeds), 4, max(3.4, 7 / len(speeds)), share_y=True)
    for panel, c in zip(panels.flat, speeds):
        for scheme in dict.fromkeys(row.scheme for row in rows):
            curve = [(row.steps, row.error) for row in rows if (row.c, row.scheme) == (c, scheme)]
            panel.loglog(*zip(*curve), marker="o", **look_of(scheme))
        panel.axhline(5 * _T_END / c ** 4, color="black", linestyle=":", label="5 t/c⁴")
        panel.axvline(_T_END * c * c / 10, color="black", linewidth=0.8, label="τc² = 10")
        panel.set(xlabel="steps", title=f"c = {c:g}")
    panels[0, 0].set_ylabel("relative H¹ error")
    legend_beside(panels[0, -1])
    set_title(figure, f"The strong datum on {_POINTS} points at t = {_T_END}")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    shown = [row for row in rows if row.steps == 256]
    return ["The relative error on the strong datum at 256 steps:", *(
        f"  c = {c:<4g}" + ", ".join(f"{row.scheme} {row.error:.1e}" for row in shown if row.c == c)
        for c in sorted({row.c for row in rows}))]


STRONG = Experiment("strong", Row._fields, _measure, _draw, _summarise)
