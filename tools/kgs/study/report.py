"""An estimate as text for people, or as JSON for scripts."""

import json
import math
import textwrap

from kgs.study.accuracy import Estimate
from kgs.study.advice import advice, doubts


def as_text(found: Estimate) -> str:
    state, reference = found.state, found.reference
    order = "" if math.isnan(found.order) else f"; observed order {round(found.order, 1) + 0}"
    mean = " on average" if found.search.option == "-tolerance" else ""
    paragraphs = [*advice(found), *(f"Note: {doubt}" for doubt in doubts(found))]
    return "\n".join([
        f"{state.scheme} at {state.model.show()} on the grid {state.grid.show_points()}, "
        f"{state.step} steps of {found.tau:.4g}{mean} to t = {state.t:g}",
        f"  solution     {found.size:.2e}  (every figure is the H1 norm of u plus that of psi)",
        f"  time error   {found.time_error:.2e}  (against {reference.scheme} with "
        f"{reference.steps} steps{order})",
        f"  space error  {found.space_error:.2e}  (against the grid {found.finer.show_points()})",
        *(textwrap.fill(text, 100, break_on_hyphens=False) for text in paragraphs)])


def as_json(found: Estimate) -> str:
    state, reference, search = found.state, found.reference, found.search
    tried = {trial: {"option": search.option, **trial._asdict()} for trial in search.trials}
    return json.dumps({
        "scheme": state.scheme, "c": state.c if state.model.z_evolves else "inf",  # JSON has no ∞
        "grid": state.grid.points, "t": state.t,
        "steps": state.step, "dt": found.tau, "solution": found.size,
        "time_error": found.time_error, "order": None if math.isnan(found.order) else found.order,
        "space_error": found.space_error, "finer_grid": found.finer.points,
        "round_off": found.round_off, "plateau": reference.plateau,
        "reference": {"scheme": reference.scheme, "steps": reference.steps,
                      "error": reference.doubt},
        "tolerance": search.tolerance, "advised": tried[search.best] if search.best else None,
        "tried": list(tried.values()), "advice": list(advice(found)), "notes": list(doubts(found)),
    }, indent=2)
