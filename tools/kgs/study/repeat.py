"""Repeats a user's run with another scheme, step or grid."""

import math
import sys
from functools import cache

from kgs.errors import InputError
from kgs.run import find_run
from kgs.snapshot import Snapshot
from kgs.study.lab import Lab

# These come after the user's options, so that the run goes to its end and writes no log file.
_WHOLE_RUN = ("-resume", "false", "-stop_after", "1e15", "-wall_limit", "1e6h", "-log_view")
_STEPPING = ("-scheme", "-dt", "-steps", "-tolerance")
_CARRIED = ("-dealias", "-threads", "-fft_plan")

# A repeat may take so many times the user's steps, or so many steps times points: some seconds.
_MOST_FACTOR, _SMALL_WORK = 32, 3e7


class Repeater:
    """Makes the user's run, and then others from its run.opts."""

    def __init__(self, lab: Lab, options: list[str]) -> None:
        announce("the run as given")
        self.lab, self.end = lab, lab.solve(*options, *_WHOLE_RUN)
        if self.end.step == 0:
            raise InputError("the run takes no step, so it has no error; give a later -t_end")
        self.folder = self.end.path.parent
        self.start = find_run(self.folder).snapshots[0]
        self.duration = self.end.t - self.start.t
        lines = (self.folder / "run.opts").read_bytes().splitlines(keepends=True)
        self._system = self.folder / "system.opts"
        self._system.write_bytes(b"".join(
            line for line in lines if line.split(b" ")[0].decode() not in _STEPPING))
        self.run = cache(self._run)

    def option(self, name: str) -> float:
        """The value of a numeric option in the user's run, or 0."""
        return float(words[1]) if (words := self._words(name)) else 0.0

    def _words(self, name: str) -> list[str]:
        lines = (line.split() for line in self.end.options.splitlines())
        return next((words for words in lines if words[:1] == [name]), [])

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
        system = [word for name in _CARRIED for word in self._words(name)]
        return self.lab.solve("-init_file", state.path, *system, "-scheme", *scheme.split(),
                              "-steps", steps, "-t_end", state.t + span)

    def on_finer_grid(self, scheme: str, steps: int, refine: float) -> Snapshot:
        points = ",".join(str(2 * math.ceil(refine * n / 2)) for n in self.end.grid.points)
        try:
            return self.run(scheme, steps, "-grid", points)
        except InputError as refusal:
            if "-init_file" not in str(refusal):
                raise
        # kgs interpolates no plain arrays, so a user's own come by way of the first snapshot.
        return self.run(scheme, steps, "-grid", points, "-init_file", self.start.path)


def announce(what: str) -> None:
    print(f"Running {what}...", file=sys.stderr, flush=True)
