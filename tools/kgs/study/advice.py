"""What an estimate means: the step for the tolerance, and what is in doubt."""

import math
from collections.abc import Iterator

from kgs.study.accuracy import Estimate
from kgs.study.reference import RESOLVED
from kgs.study.repeat import has_noise
from kgs.study.search import ORDERS, SPLITTINGS, nominal_order


def advice(found: Estimate) -> Iterator[str]:
    yield _step_advice(found)
    if found.space_error > max(found.search.tolerance, found.round_off):
        yield "The space error is above the tolerance, and only a finer -grid lowers it."


def _step_advice(found: Estimate) -> str:
    search, best, reference = found.search, found.search.best, found.reference
    goal = f"a time error of {search.tolerance:g}"
    if found.state.scheme not in ORDERS:
        return ("No step changes this error: limit solves its own system exactly, and the time "
                "error is that system's distance from the full one.")
    if search.tolerance < found.round_off:
        return f"No step is sure to give {goal}: round-off may reach {found.round_off:.0e}."
    if best and best.value == search.given:
        return f"This step already gives {goal}, so use {search.option} {best.value:.12g}."
    if best:
        return (f"For {goal}, use {search.option} {best.value:g}. A run with it gave "
                f"{best.error:.2e} in {best.steps} steps.")
    if reference.unseen >= search.tolerance:
        return (f"No step is sure to give {goal} unless it is below "
                f"{RESOLVED / found.state.model.carrier:.2g}, because of the plateau. That was not "
                "tried, as it takes too long; repeat the study with such a step.")
    if not math.isnan(search.untried):
        return (f"{goal.capitalize()} may need about {search.option} {search.untried:g}. That "
                "would take too long to try and check here; repeat the study with it.")
    return (f"The step for {goal} cannot be predicted: none that was tried gave it, down to "
            f"{search.option} {min(search.trials).value:g}. Repeat the study with a much shorter "
            "step, or another scheme.")


def doubts(found: Estimate) -> Iterator[str]:
    if has_noise(found.state.model.potential):
        yield ("noise() draws another potential on the finer grid, so the space error is the "
               "distance between two different problems.")
    if found.tail > 1e-6 and found.space_error > found.round_off:
        yield (f"modes above two thirds of Nyquist hold up to {found.tail:.0e} of the norm. If the "
               "spectrum falls slowly, the finer grid misses part of the space error.")
    if found.reference.unseen > 0.25 * found.time_error:
        yield (f"at dt {found.state.model.carrier_name} above 10 the reference has the same "
               f"plateau as the run, about {found.reference.unseen:.1e}, which the time error "
               "leaves out.")
    if found.time_error <= found.round_off:
        yield "the time error is at the level of round-off, so it shows no order."
        return
    if max(found.time_error, found.space_error) > 0.1 * found.size:
        yield "the error is over a tenth of the solution, so these figures are only rough."
    if found.reference.change > 0.25 * found.time_error:
        yield (f"the reference itself moved by {found.reference.change:.1e} when its step was "
               "halved, so the time error may be off by that much or more.")
    if not math.isnan(found.order):
        yield from _doubts_of_order(found)


def _doubts_of_order(found: Estimate) -> Iterator[str]:
    scheme, model, order = found.state.scheme, found.state.model, nominal_order(found.state)
    turn = found.tau * model.carrier
    stated = f"dt {model.carrier_name} is {turn:.3g}"
    if scheme in SPLITTINGS and turn > RESOLVED:
        yield f"{stated}, but {scheme} needs it below {RESOLVED}; lobatto7 does not."
    elif scheme not in SPLITTINGS and turn > 1:
        yield (f"{stated}, so a step does not resolve the carrier. There the error falls unevenly, "
               "and a step that was not tried may be worse than a longer one.")
    elif abs(found.order - order) > 0.5:
        yield f"{scheme} has order {order} on smooth data and short steps, but not here."
