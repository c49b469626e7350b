"""The solution that a user's run is measured against, refined as far as each question needs."""

import math
import sys

from kgs.distance import error, size
from kgs.snapshot import Snapshot
from kgs.study.repeat import Repeater

RESOLVED = 4  # the τ·carrier up to which a step follows the carrier, and so has no plateau
_PLATEAU_BEGINS = 2 * RESOLVED
_PROBE_TURN, _PROBE_STEPS = 32, 16
_SHARE = 0.1  # of an error, that the reference's own may be


def round_off(state: Snapshot, steps: int) -> float:
    """A generous guess at what so many steps gather, and the H¹ norm magnifies."""
    grid = state.grid
    k_max = math.pi * math.hypot(*(n / length for n, length in zip(grid.points, grid.length)))
    return sys.float_info.epsilon * size(state) * (steps + 32 * k_max)


class Reference:
    """lobatto7 with equal steps, at first a quarter of the user's mean step."""

    def __init__(self, repeat: Repeater) -> None:
        self._repeat = repeat
        self.scheme = "split6" if repeat.option("-damping_z") else "lobatto7"  # which refuses it
        self.method = f"{self.scheme} -filter true"
        self._turns = repeat.duration * repeat.end.model.carrier
        self.plateau = self._probe() if self._turns > _PLATEAU_BEGINS * repeat.end.step else 0.0
        self._take(4 * repeat.end.step)

    @property
    def unseen(self) -> float:
        """The error that the reference shares with itself at twice the step."""
        return self.plateau if self._turns > _PLATEAU_BEGINS * self.steps else 0.0

    @property
    def doubt(self) -> float:
        """Its own error, if halving the step gains a factor of 4 or more."""
        return self.change / 3 + self.unseen

    def refine(self, scale: float) -> None:
        """Until it can measure an error of this size, or more steps cost too much."""
        resolved = 2 * math.ceil(self._turns / RESOLVED / 2)
        if self.unseen > _SHARE * scale and self._repeat.affords(resolved):
            self._take(resolved)
        while (self.change > max(_SHARE * scale, self.unseen, round_off(self.state, self.steps))
               and self._repeat.affords(2 * self.steps)):
            self._take(2 * self.steps)

    def refine_for(self, state: Snapshot) -> None:
        """Until it can measure this state's error, which at first may be mostly its own."""
        steps = 0
        while steps != self.steps:
            steps = self.steps
            self.refine(self.error_of(state))

    def error_of(self, state: Snapshot) -> float:
        return error(state, self.state)

    def _take(self, steps: int) -> None:
        self.steps, self.state = steps, self._repeat.run(self.method, steps)
        self.coarser = self._repeat.run(self.method, steps // 2)
        self.change = self.error_of(self.coarser)

    def _probe(self) -> float:
        """The plateau, which grows in proportion to t: from a few steps on it, and under it.

        They start from the run's first and from its last state, as the solution may have grown.
        """
        repeat = self._repeat
        span = _PROBE_STEPS * _PROBE_TURN / repeat.end.model.carrier
        counts = (_PROBE_STEPS, _PROBE_STEPS * _PROBE_TURN // RESOLVED)
        gaps = [0.0]
        for state in (repeat.start, repeat.end):
            on, under = (repeat.go_on(state, self.method, count, span) for count in counts)
            gaps.append(error(on, under) - round_off(under, counts[1]))
        return max(gaps) * repeat.duration / span
