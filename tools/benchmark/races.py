"""Time to a given H¹ error, beside XMDS2."""

import math
import statistics
from typing import Callable, NamedTuple

from .bench import Bench, row, table
from .effort import (Contender, Efforts, Trial, contenders, last_found, remember,
                     remembered)
from .peer import Problem, Result, error, run_kgs, run_peer, setting

# Where a search starts, if it does not from the efforts last found: by contest, then by side.
FIRST_EFFORTS: dict[str, dict[str, Efforts]] = {
    "best": {"kgs": {"tuned6": 6, "lobatto7": 8, "split6": 8, "filon4": 16, "filon2": 16},
             "XMDS2": {"RK9": 8, "RK4": 24, "ARK89": 60, "ARK45": 60}},
    "adaptive": {"kgs": {"adaptive": 80}, "XMDS2": {"ARK89": 80, "ARK45": 80}}}

ERRORS = (1e-6, 1e-9)
TURNS, PEER_SECONDS = 9, 10  # XMDS2 sits turns out that would take it past so many seconds


class Side(NamedTuple):
    name: str
    program: Callable[[Bench, Problem, str, int, float], Result]


class Race:
    def __init__(self, bench: Bench, contest: str, problem: Problem, goal: float,
                 exact: Result) -> None:
        self.bench, self.contest, self.problem = bench, contest, problem
        self.goal, self.exact = goal, exact
        self.steps: dict[tuple[str, int], int] = {}

    def attempt(self, side: Side, method: str, effort: int, limit: float) -> Trial:
        result = side.program(self.bench, self.problem, method, effort, limit)
        self.steps[method, effort] = result.steps
        return Trial(result.seconds, error(self.problem, result, self.exact) <= self.goal)

    def winner(self, side: Side) -> Contender:
        """kgs changes, so its least effort is always sought. XMDS2's is only checked."""
        def solve(method: str, effort: int, limit: float) -> Trial:
            return self.attempt(side, method, effort, limit)

        case = f"{side.name}, {self.contest}, {self.problem}, error {self.goal}"
        known = {} if self.bench.search else last_found(self.bench).get(case, {})
        best = remembered(solve, known) if side.name == "XMDS2" else []
        if not best:
            best = contenders(solve, known or FIRST_EFFORTS[self.contest][side.name])
            if not best:
                raise SystemExit(f"no method reaches the error: {case}")
            remember(self.bench, case, {each.method: each.effort for each in best})
        return best[0]

    def describe(self, winner: Contender) -> str:
        option, value = setting(winner.method, winner.effort)
        tolerance = f" {value}" if option == "tolerance" else ""
        return f"{winner.method}{tolerance}, {self.steps[winner.method, winner.effort]} steps"

    def run(self) -> None:
        kgs, xmds = Side("kgs", run_kgs), Side("XMDS2", run_peer)
        theirs, ours = self.winner(xmds), self.winner(kgs)
        our_times, their_times = [], [theirs.seconds]
        for turn in range(1, TURNS + 1):
            our_times.append(self.attempt(kgs, ours.method, ours.effort, 1e5).seconds)
            if sum(their_times) + theirs.seconds < PEER_SECONDS * turn / TURNS:
                their_times.append(self.attempt(xmds, theirs.method, theirs.effort, 1e5).seconds)
        our_time, their_time = statistics.median(our_times), statistics.median(their_times)
        row(self.problem, self.goal, f"{our_time:.3g}", self.describe(ours), f"{their_time:.3g}",
            self.describe(theirs), f"{their_time / our_time:.2f}")


def exact_solution(bench: Bench, problem: Problem) -> Result:
    scheme, steps = {1: ("tuned6", 64), 10: ("tuned6", 400), 100: ("filon4", 3001),
                     math.inf: ("tuned6", 48)}[problem.c]
    return run_kgs(bench, problem, scheme, round(steps * problem.t_end), 0)


def race_all(bench: Bench, title: str, contests: list[str], problems: list[Problem]) -> None:
    """At c = 100, XMDS2 would take many minutes for the smaller error."""
    table(f"Seconds to an H1 error, {title}, planning left out (medians)",
          "problem", "error", "kgs", "with", "XMDS2", "with", "ratio")
    for problem in problems[:1] if bench.quick else problems:
        exact = exact_solution(bench, problem)
        for contest in contests:
            for goal in ERRORS[:1] if bench.quick or problem.c == 100 else ERRORS:
                Race(bench, contest, problem, goal, exact).run()


def tuned(bench: Bench) -> None:
    grid = (32 if bench.quick else 128,) * 2
    race_all(bench, "each side with its best method", ["best"],
             [Problem(c, grid, 1) for c in (1, 10, 100)])


def adaptive(bench: Bench) -> None:
    """The runs are long enough for kgs to take a hundred steps."""
    grid = (32 if bench.quick else 128,) * 2
    race_all(bench, "each side at its loosest tolerance", ["adaptive"],
             [Problem(1, grid, 11), Problem(10, grid, 4)])


def poisson(bench: Bench) -> None:
    race_all(bench, "for Schrodinger-Poisson, with the best methods and then adaptive",
             ["best", "adaptive"], [Problem(math.inf, (32 if bench.quick else 64,) * 3, 1)])
