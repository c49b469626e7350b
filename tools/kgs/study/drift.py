"""How well each scheme keeps mass and energy on a long run."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.run import drift
from kgs.study.experiment import Experiment
from kgs.study.lab import Lab, progress
from kgs.study.problems import COLOURS, SCHEMES

_POINTS, _C, _TAU = 64, 1, 0.01
_INVARIANTS = ("mass", "energy")


class Row(NamedTuple):
    """The largest relative drifts up to time t."""

    scheme: str
    t: float
    mass: float
    energy: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    return [row for scheme in progress("drift", SCHEMES)
            for row in _follow(lab, scheme, 20 if quick else 100)]


def _follow(lab: Lab, scheme: str, t_end: float) -> list[Row]:
    table = lab.follow("-grid", _POINTS, "-c", _C, "-dt", _TAU, "-scheme", scheme,
                       "-t_end", t_end, "-diagnostics_every", 0.1)
    largest = [np.maximum.accumulate(drift(table[name])) for name in _INVARIANTS]
    rows = [Row(scheme, *values) for values in zip(table["t"], *largest)]
    return [*rows[10:-1:10], rows[-1]]


def _ends(rows: list[Row]) -> list[tuple[Row, str]]:
    """Each scheme's last row, and a remark if it ended early."""
    t_end = max(row.t for row in rows)
    return [(row, f"blows up after t = {row.t:g}" if row.t < t_end else "")
            for row in {row.scheme: row for row in rows}.values()]


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(1, 2, height=4, share_y=True)
    for panel, name in zip(panels.flat, _INVARIANTS):
        for last, remark in _ends(rows):
            curve = [(row.t, getattr(row, name)) for row in rows if row.scheme == last.scheme]
            panel.semilogy(*zip(*curve), color=COLOURS[last.scheme],
                           label=f"{last.scheme} {remark}")
        panel.set(xlabel="t", title=name, ylim=(1e-16, 1e4))
    panels[0, 0].set_ylabel("largest relative drift so far")
    panels[0, 0].legend(loc="upper right", ncol=2)
    set_title(figure, f"Smooth data on {_POINTS} points, c = {_C}, τ = {_TAU}")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    return [f"The largest relative drift up to t = {max(row.t for row in rows):g}:",
            *(f"  {row.scheme:9}" + (remark or f"mass {row.mass:.1e}, energy {row.energy:.1e}")
              for row, remark in _ends(rows))]


DRIFT = Experiment("drift", Row._fields, _measure, _draw, _summarise)
