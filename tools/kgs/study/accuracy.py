"""Estimates the time and space errors of a user's run by repeating it more finely."""

import math
from dataclasses import dataclass

from kgs.distance import error, size
from kgs.run import read_diagnostics
from kgs.snapshot import Grid, Snapshot
from kgs.study.lab import Lab
from kgs.study.reference import Reference, round_off
from kgs.study.repeat import Repeater, announce, run_as_given
from kgs.study.search import ORDERS, Search


@dataclass(frozen=True)
class Estimate:
    """H¹ distances at t_end."""

    state: Snapshot
    tau: float  # the mean step
    size: float
    time_error: float
    order: float  # from halving the step of the run's own scheme, or NaN
    round_off: float
    reference: Reference
    space_error: float
    finer: Grid
    tail: float
    search: Search


def estimate(lab: Lab, options: list[str], refine: float, tolerance: float) -> Estimate:
    announce("the run as given")
    repeat = Repeater(lab, run_as_given(lab, options))
    state, reference = repeat.end, Reference(repeat)
    reference.refine_for(state)
    noise = round_off(state, 4 * state.step)
    has_order = state.scheme in ORDERS and not repeat.option("-tolerance")
    order = _order(repeat, reference, noise) if has_order else math.nan
    search = Search(repeat, reference, tolerance, order)
    if state.scheme in ORDERS and tolerance >= noise:
        search.run()
    finer = repeat.on_finer_grid(reference.method, 2 * state.step, refine)
    space_error = error(repeat.run(reference.method, 2 * state.step), finer)
    return Estimate(state, repeat.duration / state.step, size(reference.state),
                    reference.error_of(state), order, noise, reference, space_error, finer.grid,
                    read_diagnostics(repeat.folder)["tail"].max(), search)


def _order(repeat: Repeater, reference: Reference, noise: float) -> float:
    if reference.error_of(repeat.end) <= noise:
        return math.nan
    half = repeat.run(repeat.end.scheme, 2 * repeat.end.step)
    reference.refine(3 * reference.error_of(half))
    coarse, fine = reference.error_of(repeat.end), reference.error_of(half)
    return math.log2(coarse / fine) if fine > 0 else math.nan
