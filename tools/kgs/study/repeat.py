"""Repeats a user's run with another scheme, step or grid."""

import math
import re
import sys
from functools import cache
from pathlib import Path

from kgs.errors import InputError
from kgs.keywords import as_words, read_options
from kgs.run import find_run
from kgs.snapshot import Snapshot
from kgs.study.lab import Lab

# These come after the user's options, so that the run goes to its end and writes no log file.
_WHOLE_RUN = ("-resume", "false", "-stop_after", "1e15", "-wall_limit", "1e6h", "-log_view")
_STEPPING = ("-scheme", "-dt", "-steps", "-tolerance")
_CARRIED = ("dealias", "threads", "fft_plan")

# A repeat may take so many times the user's steps, or so many steps times points: some seconds.
_MOST_FACTOR, _SMALL_WORK = 32, 3e7


class Repeater:
    """Makes other runs from the run.opts of the user's, which ended at `end`."""

    def __init__(self, lab: Lab, end: Snapshot) -> None:
        self.lab, self.end = lab, end
        if self.end.step == 0:
            raise InputError("the run takes no step, so it has no error; give a later -t_end")
        self.folder = self.end.path.parent
        self.start = find_run(self.folder).snapshots[0]
        self.duration = self.end.t - self.start.t
        self.options = read_options(self.end.options)
        self._system = self._options_without(*_STEPPING)
        self.run = cache(self._run)

    def option(self, name: str) -> float:
        """The value of a numeric option in the user's run, or 0."""
        return float(self.options.get(name[1:], 0))

    def affords(self, steps: float) -> bool:
        points = max(math.prod(self.end.grid.points), 256)
        return steps <= max(_MOST_FACTOR * self.end.step, _SMALL_WORK / points)

    def with_option(self, name: str, value: float) -> Snapshot:
        """The user's run, exactly as it would be with this option added."""
        announce(f"with {name} {value:g}")
        return self.lab.solve("-options_file", self.folder / "run.opts", name, value)

    def _run(self, scheme: str, steps: int, *changes: object) -> Snapshot:
        """Equal steps from the start to the end. `scheme` may have options after its name."""
        announce(" ".join(map(str, [f"{scheme.split()[0]} with {steps} steps", *changes[:2]])))
        return self.lab.solve("-options_file", self._system, "-scheme", *scheme.split(),
                              "-steps", steps, "-snapshot_every", self.duration, *changes)

    def go_on(self, state: Snapshot, scheme: str, steps: int, span: float) -> Snapshot:
        """A short run from one of the user's states, without the formulas that made the first."""
        announce(f"{scheme.split()[0]} with {steps} short steps from t = {state.t:g}")
        system = as_words({name: self.options.get(name) for name in _CARRIED})
        return self.lab.solve("-init_file", state.path, *system, "-scheme", *scheme.split(),
                              "-steps", steps, "-t_end", state.t + span)

    def on_finer_grid(self, scheme: str, steps: int, refine: float) -> Snapshot:
        points = ",".join(str(2 * math.ceil(refine * n / 2)) for n in self.end.grid.points)
        if not self.start_depends_on_grid:
            try:
                return self.run(scheme, steps, "-grid", points)
            except InputError as refusal:  # kgs interpolates no plain arrays
                if "-init_file" not in str(refusal):
                    raise
        announce(f"{scheme.split()[0]} with {steps} steps from the first state on -grid {points}")
        return self.lab.solve("-options_file", self._options_without("-init", *_STEPPING),
                              "-init_file", self.start.path, "-grid", points, "-scheme",
                              *scheme.split(), "-steps", steps, "-snapshot_every", self.duration)

    @property
    def start_depends_on_grid(self) -> bool:
        """Another grid draws other noise, from which a ground state may also settle elsewhere."""
        return any(name == "init_ground" or (name.startswith("init_") and name != "init_file"
                                             and has_noise(text))
                   for name, text in self.options.items())

    def _options_without(self, *beginnings: str) -> Path:
        lines = (self.folder / "run.opts").read_bytes().splitlines(keepends=True)
        path = self.folder / f"without{beginnings[0]}.opts"
        path.write_bytes(b"".join(line for line in lines
                                  if not line.startswith(tuple(map(str.encode, beginnings)))))
        return path


def run_as_given(lab: Lab, options: list[str]) -> Snapshot:
    return lab.solve(*options, *_WHOLE_RUN)


def has_noise(formula: str) -> bool:
    return bool(re.search(r"\bnoise\s*\(", formula, re.IGNORECASE))


def announce(what: str) -> None:
    print(f"Running {what}...", file=sys.stderr, flush=True)
