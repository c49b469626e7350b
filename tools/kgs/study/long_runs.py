"""The drift of energy in the family of long runs, with and without the filter."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from kgs.figures import new_figure, set_title
from kgs.study.experiment import Experiment, grouped
from kgs.study.family import T_END, WRECKED, family
from kgs.study.lab import Lab, progress
from kgs.study.problems import COLOURS, FILON, UNFILTERED

_LIMITS = (1e-12, 1e5)


class Row(NamedTuple):
    """The largest relative drifts of energy."""

    scheme: str
    datum: str
    c: float
    scale: float
    dt: float
    filtered: float
    unfiltered: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    schemes, runs = (["filon4"], family(2)) if quick else (list(FILON), family())
    cases = [(scheme, run) for scheme in schemes for run in runs]
    return [Row(scheme, *run, *(run.energy_drift(lab, scheme + way) for way in ("", UNFILTERED)))
            for scheme, run in progress("long", cases)]


def _draw(rows: list[Row]) -> Figure:
    groups = grouped(rows, "scheme")
    figure, panels = new_figure(1, len(groups), 4, max(3.4, 7 / len(groups)), share_y=True)
    for panel, (scheme, group) in zip(panels.flat, groups.items()):
        dt = [row.dt for row in group]
        on, off = np.clip([(row.filtered, row.unfiltered) for row in group], *_LIMITS).T
        panel.vlines(dt, on, off, color="0.85", linewidth=0.8)
        panel.semilogy(dt, off, "x", color="black", label="-filter false")
        panel.semilogy(dt, on, "o", color=COLOURS[scheme], label="with the filter")
        panel.axhline(WRECKED, color="black", linestyle=":", label="wrecked above")
        panel.set(xlabel="step τ", title=scheme)
        panel.locator_params("x", nbins=4)
    panels[0, 0].set_ylabel("largest relative drift of energy")
    panels[0, 0].legend(loc="lower right")
    set_title(figure, f"Solitons and strong data up to t = {T_END}")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    return [f"Long runs that are wrecked, and the largest drift of energy up to t = {T_END}:", *(
        f"  {scheme:9}{sum(row.filtered > WRECKED for row in group)} of {len(group)} with the "
        f"filter ({max(row.filtered for row in group):.1e}), "
        f"{sum(row.unfiltered > WRECKED for row in group)} without "
        f"({max(row.unfiltered for row in group):.1e})"
        for scheme, group in grouped(rows, "scheme").items())]


LONG = Experiment("long", Row._fields, _measure, _draw, _summarise)
