"""All the work of -tolerance, over that of the best fixed step that keeps the same promise."""

import math
import statistics
import time
from functools import cache
from typing import Callable, Optional

import numpy as np

import kgs
from kgs.study.members import Member, Options
from kgs.study.paper_family import paper_family
from kgs.study.stretches import STRETCHES, Repeater

from .bench import Bench, row, table
from .effort import Efforts, last_found, remember

COSTS = {"tuned6": 13, "lobatto7": 7.5, "filon4": 3, "split6": 11, "filon2": 1}  # of a step, about
MARGIN = 1.3  # a scheme is timed if by these costs it is within this factor of the best
FEWEST_STEPS = 50


def least_steps(added: Callable[[int], float], most: float) -> Optional[int]:
    """The steps for which `added`, a function of the steps of each stretch, falls to 1.

    Between whole numbers of steps a stretch, and below one, the error follows a power law.
    """
    low, high = 0, 1
    while added(high) > 1:
        if STRETCHES * high > most:
            return None
        low, high = high, 2 * high
    while high - low > max(1, high // 16):
        middle = (low + high) // 2
        low, high = (middle, high) if added(middle) > 1 else (low, middle)
    if low == 0:
        low, high = 1, 2
        if added(low) <= added(high):  # one step is as good as any
            return 1
    share = math.log(added(low)) / math.log(added(low) / added(high))
    return max(1, math.ceil(STRETCHES * low * math.pow(high / low, share)))


def best_fixed_steps(options: Options) -> Efforts:
    """For the cheapest schemes, the fewest equal steps that add at most tolerance · t_end."""
    repeater, t_end = Repeater(options), options["t_end"]
    exact = [repeater.state()]
    for stretch in range(1, STRETCHES + 1):
        exact.append(repeater.reference(exact[-1], t_end * stretch / STRETCHES)[0])
    found: Efforts = {}
    least = math.inf
    for scheme, cost in COSTS.items():
        @cache
        def added(steps: int, scheme: str = scheme) -> float:
            errors = [repeater.distances(repeater.repeat(start, end.t, steps, scheme, True), end)
                      for start, end in zip(exact, exact[1:])]
            return float(np.sum(errors, axis=0).max() / (options["tolerance"] * t_end))

        if least >= FEWEST_STEPS and (steps := least_steps(added, MARGIN * least / cost)):
            found[scheme], least = steps, min(least, steps * cost)
    return {scheme: found[scheme] for scheme in sorted(found, key=lambda s: found[s] * COSTS[s])
            if found[scheme] * COSTS[scheme] <= MARGIN * least}


def fixed_steps(bench: Bench, member: Member) -> Efforts:
    """Empty if the cheapest scheme needs too few steps to count."""
    case = f"fixed, {member.name}"
    found = None if bench.search else last_found(bench).get(case)
    if found is None:
        found = best_fixed_steps(member.options)
        found = found if next(iter(found.values())) >= FEWEST_STEPS else {}
        remember(bench, case, found)
    return found


def solving_seconds(options: Options) -> float:
    with kgs.Solver(**options) as solver:
        started = time.process_time()
        solver.solve(progress=False)
        return time.process_time() - started


def ratio(member: Member, fixed: Efforts) -> float:
    ways = [member.options, *({**member.options, "tolerance": None, "scheme": scheme,
                               "steps": steps} for scheme, steps in fixed.items())]
    turns = [[solving_seconds(options) for options in ways] for _ in range(3)]
    adaptive, *others = (min(seconds) for seconds in zip(*turns))
    return float(adaptive / min(others))


def over_fixed_steps(bench: Bench) -> None:
    members = paper_family()[:200:25] if bench.quick else paper_family()
    ratios = {member.name: ratio(member, fixed) for member in members
              if (fixed := fixed_steps(bench, member))}
    table("Processor time under -tolerance, over that of the best fixed step and scheme, where "
          f"that takes {FEWEST_STEPS} steps or more (best of 3)",
          "kind", "runs", "median", "ninth decile", "largest", "in")
    groups = {member.kind: [other.name for other in members
                            if other.kind == member.kind and other.name in ratios]
              for member in members} | {"all": list(ratios)}
    for kind, names in groups.items():
        if names:
            found = sorted(ratios[name] for name in names)
            worst = max(names, key=ratios.__getitem__)
            row(kind, len(found), f"{statistics.median(found):.2f}",
                f"{found[math.ceil(0.9 * len(found)) - 1]:.2f}", f"{found[-1]:.2f}", worst)
