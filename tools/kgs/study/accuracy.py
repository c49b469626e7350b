"""Estimates the time and space errors of a user's run by repeating it more finely."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass

from kgs.distance import error, size
from kgs.errors import InputError
from kgs.run import find_run, read_diagnostics
from kgs.snapshot import Grid, Snapshot
from kgs.study.lab import Lab

# These come after the user's options, so that the run goes to its end and writes no log file.
_WHOLE_RUN = ("-resume", "false", "-stop_after", "1e15", "-wall_limit", "1e6h", "-log_view")


@dataclass(frozen=True)
class Estimate:
    """H¹ distances at t_end. The reference is filon4 at a quarter of the step."""

    state: Snapshot
    tau: float
    size: float
    time_error: float
    order: float  # from halving the step of the run's own scheme
    reference_change: float  # between filon4 at a half and at a quarter of the step
    space_error: float
    finer: Grid
    tail: float

    @property
    def round_off(self) -> float:
        """A generous guess at what the reference's steps gather, and the H¹ norm magnifies."""
        grid = self.state.grid
        k_max = math.pi * math.hypot(*(n / length for n, length in zip(grid.points, grid.length)))
        return sys.float_info.epsilon * self.size * 4 * (self.state.step + 8 * k_max)


def estimate(lab: Lab, options: Sequence[str], refine: float) -> Estimate:
    _announce("the run as given")
    state = lab.solve(*options, *_WHOLE_RUN)
    if state.step == 0:
        raise InputError("the run takes no step, so it has no error; give a later -t_end")
    folder = state.path.parent
    start = find_run(folder).snapshots[0]
    repeat = _Repeater(lab, start, state)
    half, quarter = repeat.run("filon4", 2), repeat.run("filon4", 4)
    time_error, change = error(state, quarter), error(half, quarter)
    if state.scheme == "filon4":
        order = _order(error(state, half), change)
    else:
        order = _order(time_error, error(repeat.run(state.scheme, 2), quarter))
    finer = repeat.on_finer_grid(refine)
    return Estimate(state, (state.t - start.t) / state.step, size(quarter), time_error, order,
                    change, error(half, finer), finer.grid, read_diagnostics(folder)["tail"].max())


@dataclass(frozen=True)
class _Repeater:
    """Repeats a run from its run.opts, over which the command line wins."""

    lab: Lab
    start: Snapshot
    end: Snapshot

    def run(self, scheme: str, factor: int, *changes: object) -> Snapshot:
        steps = factor * self.end.step
        _announce(" ".join(map(str, [f"{scheme} with {steps} steps", *changes[:2]])))
        return self.lab.solve("-options_file", self.end.path.parent / "run.opts", "-scheme", scheme,
                              "-steps", steps, "-snapshot_every", self.end.t - self.start.t,
                              *changes)

    def on_finer_grid(self, refine: float) -> Snapshot:
        points = ",".join(str(2 * math.ceil(refine * n / 2)) for n in self.end.grid.points)
        try:
            return self.run("filon4", 2, "-grid", points)
        except InputError as refusal:
            if "-init_file" not in str(refusal):
                raise
        # kgs interpolates only snapshots, so a user's own arrays come by way of the first one.
        return self.run("filon4", 2, "-grid", points, "-init_file", self.start.path)


def _order(coarse: float, fine: float) -> float:
    return math.log2(coarse / fine) if coarse > 0 and fine > 0 else math.nan


def _announce(what: str) -> None:
    print(f"Running {what}...", file=sys.stderr, flush=True)
