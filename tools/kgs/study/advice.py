"""Turns an estimate into a report: the errors, the step for a tolerance, and what is in doubt."""

import math
import textwrap
from collections.abc import Iterator

from kgs.study.accuracy import Estimate

# On smooth data at fixed c, once the step is short enough.
_ORDERS = {"ua1": 1, "ua2": 2, "filon2": 2, "filon4": 4, "strang": 2}
_LEAST_ORDER = 0.5  # below it, extrapolation means nothing
_MOST_GROWTH = 4
_MARGIN = 0.7  # the share of the tolerance that the advice aims at


def report(found: Estimate, tolerance: float) -> str:
    state = found.state
    is_measured = found.time_error > found.round_off and state.scheme in _ORDERS
    order = f"; observed order {round(found.order, 1) + 0}" if is_measured else ""
    paragraphs = [*_advice(found, tolerance), *(f"Note: {doubt}" for doubt in _doubts(found))]
    return "\n".join([
        f"{state.scheme} at c = {state.c:g} on the grid {state.grid.show_points()}, "
        f"{state.step} steps of {found.tau:.4g} to t = {state.t:g}",
        f"  solution     {found.size:.2e}  (every figure is the H1 norm of u plus that of psi)",
        f"  time error   {found.time_error:.2e}  (against filon4 at a quarter of the step{order})",
        f"  space error  {found.space_error:.2e}  (against the grid {found.finer.show_points()})",
        *(textwrap.fill(text, 100, break_on_hyphens=False) for text in paragraphs)])


def step_for(found: Estimate, tolerance: float) -> float:
    """The step whose time error meets the tolerance, by the more cautious of two orders."""
    ratio = _MARGIN * tolerance / found.time_error
    orders = (found.order, _ORDERS[found.state.scheme])
    return found.tau * min(_MOST_GROWTH, *(math.pow(ratio, 1 / order) for order in orders))


def _advice(found: Estimate, tolerance: float) -> Iterator[str]:
    goal = f"a time error of {tolerance:g}"
    if found.state.scheme not in _ORDERS:
        yield ("No step changes this error: limit solves its own system exactly, and the time "
               "error is that system's distance from the full one.")
    elif tolerance < found.round_off:
        yield f"No step is sure to give {goal}: round-off may reach {found.round_off:.0e}."
    elif found.time_error > found.round_off and found.order >= _LEAST_ORDER:
        yield f"For {goal}, use -dt {step_for(found, tolerance):.2g}."
    elif found.time_error <= tolerance:
        yield f"This step already gives {goal}."
    else:
        yield (f"The step for {goal} cannot be predicted, because halving this one hardly helps. "
               "Repeat the study with a much shorter step.")
    if found.space_error > max(tolerance, found.round_off):
        yield "The space error is above the tolerance, and only a finer -grid lowers it."


def _doubts(found: Estimate) -> Iterator[str]:
    scheme, turn = found.state.scheme, found.tau * found.state.c ** 2
    if found.tail > 1e-6 and found.space_error > found.round_off:
        yield (f"modes above two thirds of Nyquist hold up to {found.tail:.0e} of the norm. If the "
               "spectrum falls slowly, the finer grid misses part of the space error.")
    if found.time_error <= found.round_off:
        yield "the time error is at the level of round-off, so it shows no order."
        return
    if max(found.time_error, found.space_error) > 0.1 * found.size:
        yield "the error is over a tenth of the solution, so these figures are only rough."
    if found.reference_change > 0.25 * found.time_error:
        yield (f"the reference itself moved by {found.reference_change:.1e} when its step was "
               "halved, so the time error may be off by that much or more.")
    if scheme == "filon4":
        yield "filon4 is checked against itself, so an error that all three steps share is unseen."
    if scheme in _ORDERS and turn > 1:
        yield (f"dt c^2 is {turn:.3g}, so a step does not resolve the carrier. There the error "
               "falls unevenly and often more slowly; repeat the study at the step you choose.")
    elif scheme in _ORDERS and not abs(found.order - _ORDERS[scheme]) <= 0.5:
        yield (f"{scheme} has order {_ORDERS[scheme]} on smooth data and short steps, but not "
               "here; repeat the study at the step you choose.")
