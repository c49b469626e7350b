"""Finds the least effort at which a method is accurate enough, and remembers the best."""

import json
import math
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

from .bench import Bench

# An effort is a number of steps, or for an adaptive method ten times the digits of its tolerance.
Efforts = dict[str, int]  # by method

CLOSE = 0.04  # how well the least effort is to be known
MOST_STRIDES = 10  # which reach 40 times the first effort


class Trial(NamedTuple):
    seconds: float  # infinite if it ran out of time
    accurate: bool


Solver = Callable[[str, int, float], Trial]  # from a method, an effort and a limit in seconds


class Contender(NamedTuple):
    seconds: float
    method: str
    effort: int


def least_effort(attempt: Callable[[int, float], Trial], effort: int,
                 limit: float) -> tuple[float, int]:
    """Strides away from `effort` until the least is bracketed, then bisects. Returns the seconds
    and the effort, and gives up when even too little effort takes longer than `limit`, or when
    no stride is enough."""
    too_little, enough, seconds = 0, 0, math.inf
    stride = first_stride = max(1, int(CLOSE * effort))
    while not enough or enough - too_little > max(1, CLOSE * enough):
        trial = attempt(effort, limit)
        if trial.accurate or trial.seconds == math.inf:
            enough, seconds = effort, trial.seconds
        elif trial.seconds > limit or (not enough and stride >> MOST_STRIDES >= first_stride):
            return math.inf, 0
        else:
            too_little = effort
        middle = (too_little + enough) // 2
        effort = too_little + stride if not enough else middle if too_little else max(
            middle, enough - stride)
        stride *= 2
    return seconds, enough


def contenders(solve: Solver, starts: Efforts) -> list[Contender]:
    """The quickest method, then those that noise might have put behind it. A short run is timed
    thrice."""
    found, limit = [], 1e5
    for method, start in starts.items():
        seconds, effort = least_effort(partial(solve, method), start, limit)
        repeats = [solve(method, effort, limit).seconds for _ in range(2 if seconds < 1 else 0)]
        found.append(Contender(min([seconds, *repeats]), method, effort))
        limit = min(limit, 1.5 * found[-1].seconds)
    return sorted(contender for contender in found if contender.effort
                  and contender.seconds <= limit)


def remembered(solve: Solver, efforts: Efforts) -> list[Contender]:
    """Those that are accurate at the given efforts, the quickest first."""
    trials = {method: solve(method, effort, 1e5) for method, effort in efforts.items()}
    return sorted(Contender(trial.seconds, method, efforts[method])
                  for method, trial in trials.items() if trial.accurate)


def last_found(bench: Bench) -> dict[str, Efforts]:
    """By case: those that come with kgs, unless this machine has found its own."""
    found: dict[str, Efforts] = {}
    for path in (Path(__file__).with_name("efforts.json"), bench.cache / "efforts.json"):
        found |= json.loads(path.read_text()) if path.exists() else {}
    return found


def remember(bench: Bench, case: str, efforts: Efforts) -> None:
    lines = (f" {json.dumps(name)}: {json.dumps(found)}"
             for name, found in sorted((last_found(bench) | {case: efforts}).items()))
    (bench.cache / "efforts.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
