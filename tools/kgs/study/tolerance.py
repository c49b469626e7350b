"""What -tolerance delivers: the final relative error over tolerance · t_end."""

import math
from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.distance import error, size
from kgs.figures import legend_beside, new_figure, set_title
from kgs.snapshot import Snapshot
from kgs.study.experiment import Experiment, grouped
from kgs.study.lab import Lab, progress
from kgs.study.problems import DATA, strong_datum
from kgs.study.reference import RESOLVED

_SPEEDS = (1, 2, 3, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 28, 33, 40, 48, 60, 100, 200, 1000, 10000)
_TOLERANCES = (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10)
_WAVES = "frequency=0.5 at=-4 velocity=0.6; frequency=0.5 at=4 velocity=-0.6"


class Case(NamedTuple):
    name: str
    options: list[object]
    t_end: float
    is_strong: bool  # ψ is of size c

    def solve(self, lab: Lab, c: float, *stepping: object) -> Snapshot:
        return lab.solve(*self.options, "-t_end", self.t_end, "-c", c, *stepping)

    def plateau(self, c: float) -> float:
        """Per unit of time."""
        return 5 / c ** 4 if self.is_strong else 20 / c ** 6


_CASES = (
    Case("smooth", ["-grid", 128], 1, False),
    Case("Bao-Zhao", ["-grid", 1024, "-init", *DATA["gaussian"].split()], 1, False),
    Case("colliding solitons", ["-grid", 256, "-length", 32, "-origin", -16, "-init_waves", _WAVES],
         10, True),
    Case("strong", ["-grid", 128, *strong_datum()], 2, True))


class Row(NamedTuple):
    """Errors are relative to the norm of the solution, and divided by tolerance · t_end."""

    datum: str
    c: float
    tolerance: float
    last_scheme: str
    steps: int
    error: float
    reference_error: float


def _measure(lab: Lab, quick: bool) -> list[Row]:
    tolerances = (1e-5, 1e-9) if quick else _TOLERANCES
    cases = ([*zip(_CASES, (30, 12, 1e4)), (_CASES[0], 1)] if quick
             else [(case, c) for case in _CASES for c in _SPEEDS])
    return [row for case, c in progress("tolerance", cases)
            for row in _measure_at(lab, case, c, tolerances)]


def _measure_at(lab: Lab, case: Case, c: float, tolerances: tuple[float, ...]) -> list[Row]:
    reference, doubt = _reference(lab, case, c, min(tolerances))
    rows = []
    for tolerance in tolerances:
        state = case.solve(lab, c, "-tolerance", tolerance)
        unit = tolerance * case.t_end * size(reference)
        rows.append(Row(case.name, c, tolerance, state.scheme, state.step,
                        error(state, reference) / unit, doubt / unit))
    return rows


def _reference(lab: Lab, case: Case, c: float, tolerance: float) -> tuple[Snapshot, float]:
    """lobatto7 in equal steps, under the plateau where that matters, and its error by order 4."""
    is_high = case.plateau(c) > tolerance / 10
    steps = math.ceil(case.t_end * max(256, c * c / RESOLVED if is_high else 0))
    coarse = case.solve(lab, c, "-scheme", "lobatto7", "-steps", steps)
    for factor in (2, 4, 8):
        fine = case.solve(lab, c, "-scheme", "lobatto7", "-steps", factor * steps)
        coarse, doubt = fine, error(coarse, fine) / 15
        if doubt < tolerance / 10 * case.t_end * size(fine):
            break
    return fine, doubt


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(2, 2, height=3.2, width=5.1, share_y=True)
    for panel, (datum, group) in zip(panels.flat, grouped(rows, "datum").items()):
        for tolerance in dict.fromkeys(row.tolerance for row in group):
            curve = [(row.c, max(row.error, 1e-4)) for row in group if row.tolerance == tolerance]
            panel.loglog(*zip(*curve), marker="o", linewidth=1, label=f"{tolerance:.0e}")
        panel.axhline(1, color="black", linestyle=":")
        panel.set(xlabel="c", title=datum)
    for panel in panels[:, 0]:
        panel.set_ylabel("relative error / (tolerance · t_end)")
    legend_beside(panels[0, -1])
    set_title(figure, "The final error with -tolerance")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    worst = [max(group, key=lambda row: row.error) for group in grouped(rows, "datum").values()]
    return ["The largest final relative error, over tolerance * t_end:",
            *(f"  {row.datum:19}{row.error:6.2f} at c = {row.c:g} with -tolerance "
              f"{row.tolerance:g}" for row in worst)]


TOLERANCE = Experiment("tolerance", Row._fields, _measure, _draw, _summarise)
