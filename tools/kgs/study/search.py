"""Finds a step that meets a tolerance, by predicting one and trying it."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

from kgs.snapshot import Snapshot
from kgs.study.reference import RESOLVED, Reference
from kgs.study.repeat import Repeater

# On smooth data at fixed c, once the step is short enough.
ORDERS = {"ua1": 1, "ua2": 2, "filon2": 2, "filon4": 4, "lobatto7": 4, "split6": 6, "tuned6": 6,
          "strang": 2}
SPLITTINGS = ("split6", "tuned6")  # their step must follow the carrier

_LEAST_ORDER = 0.5  # below it, extrapolation means nothing
_AIM, _NEAR = 0.7, 1 / 3  # shares of the tolerance: to aim at, and to be content with
_MOST_TRIALS = 6
_LOOSEST = 1e-2  # -tolerance


def nominal_order(state: Snapshot) -> int:
    """Of the scheme that made it, or 0. A fractional power of ψ's Laplacian costs two orders."""
    order = ORDERS.get(state.scheme, 0)
    return order - 2 if order > 2 and state.model.power_psi != 1 else order


class Trial(NamedTuple):
    value: float  # of -dt, or of -tolerance if the run has that
    steps: int
    error: float


class Search:
    """Varies `option`. After `run`, `best` is the longest step that was seen to pass, if any."""

    def __init__(self, repeat: Repeater, reference: Reference, tolerance: float,
                 order: float) -> None:
        self._repeat, self._reference, self.tolerance = repeat, reference, tolerance
        self.option = "-tolerance" if repeat.option("-tolerance") else "-dt"
        self.given = repeat.option(self.option) or _step_of(repeat)
        self.untried = math.nan  # a prediction whose run would cost too much
        self._states: dict[float, Snapshot] = {self.given: repeat.end}
        self._order = order
        # The error goes as the option to the first power, and the step as it to the second.
        self._powers = ((1, 1 / 4) if self.option == "-tolerance"
                        else (nominal_order(repeat.end), 1))
        # A step ends at the next snapshot, so a longer -dt would only repeat a run.
        self._limit = (_LOOSEST if self.option == "-tolerance"
                       else min(repeat.option("-snapshot_every") or math.inf, repeat.duration))
        self.trials: list[Trial] = []

    @property
    def best(self) -> Trial | None:
        room = self.tolerance - self._reference.doubt
        return max((trial for trial in self.trials if trial.error <= room), default=None)

    def run(self) -> None:
        self._reference.refine(self.tolerance)
        self._measure()
        while len(self.trials) <= _MOST_TRIALS and (value := self._next()):
            steps = self._repeat.end.step * (self.given / value) ** self._powers[1]
            if not self._repeat.affords(steps) or self._reference.doubt >= self.tolerance:
                self.untried = value if self._last_order() >= _LEAST_ORDER else math.nan
                return
            self._states[value] = self._repeat.with_option(self.option, value)
            self._measure()

    def _measure(self) -> None:
        value, state = list(self._states.items())[-1]
        self.trials.append(Trial(value, state.step, self._reference.error_of(state)))

    def _next(self) -> float | None:
        best = self.best
        value = _rounded(self._longer(best) if best else self._shorter(), 2, ROUND_FLOOR)
        return None if value in self._states or (best and value < 1.1 * best.value) else value

    def _shorter(self) -> float:
        last = self.trials[-1]
        if self._last_order() >= _LEAST_ORDER:
            value = min(self._extrapolate(last), 0.9 * last.value)
        else:
            value = last.value / 4
        needs_carrier = (self._repeat.end.scheme in SPLITTINGS
                         or self._reference.plateau > self.tolerance)
        carrier = self._repeat.end.model.carrier
        if self.option == "-dt" and needs_carrier and last.value * carrier > 2 * RESOLVED:
            return RESOLVED / carrier
        return value

    def _longer(self, best: Trial) -> float:
        if best.error > _NEAR * self.tolerance:
            return best.value
        if missed := [trial.value for trial in self.trials if trial.value > best.value]:
            return min(self._extrapolate(best), math.sqrt(best.value * min(missed)))
        most = self.given * math.pow(4, 1 / self._powers[1])
        return min(self._extrapolate(best), most, self._limit)

    def _extrapolate(self, trial: Trial) -> float:
        """By the more cautious of the nominal and the observed order."""
        ratio = _AIM * self.tolerance / max(trial.error, 1e-30)
        orders = [self._powers[0], max(_LEAST_ORDER, self._last_order())]
        return trial.value * min(math.pow(ratio, 1 / order) for order in orders)

    def _last_order(self) -> float:
        if len(self.trials) == 1:
            return self._powers[0] if math.isnan(self._order) else self._order
        a, b = self.trials[-2:]
        return math.log(max(a.error, 1e-30) / max(b.error, 1e-30)) / math.log(a.value / b.value)


def _step_of(repeat: Repeater) -> float:
    """The -dt that stands for the run's -steps: rounded up, so that it gives no further step."""
    steps = int(repeat.option("-steps"))
    return _rounded(repeat.duration / steps, 2 + len(str(steps)), ROUND_CEILING)


def _rounded(value: float, digits: int, direction: str) -> float:
    return float(Context(digits, direction).create_decimal(f"{value:.14g}"))
