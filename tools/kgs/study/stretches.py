"""The error that a run's steps add, apart from what the solution makes of it afterwards.

The run is cut into stretches at its own steps. Each is repeated from its own start with steps that
resolve everything, and the relative H¹ distances at their ends are added up, for u and for ψ.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np

from kgs.arrays import Array
from kgs.binding.solver import Solver
from kgs.errors import KgsWarning
from kgs.study.members import Options

STRETCHES = 25
_AGREEMENT = 0.1  # of a reference with itself at twice the step, over the error that is allowed
_MOST_HALVINGS = 8
_PULSES = 250  # a potential may hold a pulse, but none shorter than half of t_end over this


class State(NamedTuple):
    t: float
    step: int
    z: Array
    z_t: Array
    psi: Array


def state_of(solver: Solver) -> State:
    return State(solver.t, solver.steps, solver.z, solver.z_t, solver.psi)


def ends_of_stretches(options: Options) -> list[State]:
    """The start of the run, and its first state at or after each of some evenly spaced times.

    Reading them changes none of its steps.
    """
    def stretches_to(t: float) -> int:
        return math.floor(STRETCHES * (t / float(options["t_end"])))

    def keep(solver: Solver) -> None:
        if stretches_to(solver.t) > stretches_to(states[-1].t):
            states.append(state_of(solver))

    with Solver(**options, fft_plan="estimate") as run:
        states = [state_of(run)]
        run.solve(progress=False, each_step=keep)
        return states if states[-1].step == run.steps else [*states, state_of(run)]


class Repeater:
    """Repeats stretches of a run in equal steps, and measures distances in its norms."""

    def __init__(self, options: Options) -> None:
        self._tolerance = options["tolerance"]
        self._solver = Solver(**{**options, "tolerance": None}, fft_plan="estimate")
        self._model = self._solver.model
        k = [2 * np.pi * np.fft.fftfreq(x.size, x.flat[1] - x.flat[0]).reshape(x.shape)
             for x in self._solver.coordinates]
        self._K = np.asarray(sum(along ** 2 for along in k))
        # Two references could agree by both stepping over a pulse, or over z's oscillation.
        self._longest = options["t_end"] / (_PULSES if self._model.potential else 1)
        if self._model.z_evolves:
            self._longest = min(self._longest, 4 / self._model.frequency(self._K).flat[1])
        self._tau = self._longest

    def state(self) -> State:
        """At first the initial state, and then the end of the last stretch."""
        return state_of(self._solver)

    def repeat(self, start: State, t: float, steps: int, scheme: str = "split6",
               filtered: bool = False) -> State:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", KgsWarning)  # of steps that are too long on purpose
            self._solver.configure(scheme=scheme, filter=filtered)
            self._solver.set(start.z, start.z_t, start.psi, start.t)
            self._solver.advance(t - start.t, dt=(t - start.t) / steps, progress=False)
            return self.state()._replace(t=t)

    def reference(self, start: State, t: float) -> tuple[State, float]:
        """The state at t, and its distance from the same with steps twice as long.

        The steps have no filter, which could hide the same modes from both.
        """
        duration = t - start.t
        goal = _AGREEMENT * self._tolerance * duration
        steps = math.ceil(duration / min(self._tau, self._longest))
        coarse = self.repeat(start, t, steps)
        for _ in range(_MOST_HALVINGS):
            steps *= 2
            fine = self.repeat(start, t, steps)
            coarse, doubt = fine, float(self.distances(coarse, fine).max())
            if doubt <= goal:
                break
        # The next stretch starts from the step that would have just done for this one.
        self._tau = 2 * duration / steps * (0.3 * goal / max(doubt, goal / 100)) ** (1 / 6)
        return fine, doubt

    def distances(self, state: State, exact: State) -> Array:
        """In H¹, of u and of ψ, each over its own norm. A field that stays zero has none."""
        found, wanted = self._spectra(state), self._spectra(exact)
        distances, norms = (np.linalg.norm(f, axis=1) for f in (found - wanted, wanted))
        return np.asarray(distances / np.maximum(norms, np.finfo(float).tiny))

    def _spectra(self, state: State) -> Array:
        z, z_t, psi = (np.sqrt(1 + self._K) * np.fft.fftn(field)
                       for field in (state.z, state.z_t, state.psi))
        return np.array([self._model.u_hat(z, z_t, self._K).ravel(), psi.ravel()])

    def tail(self) -> float:
        return self._solver.invariants().tail


class Added(NamedTuple):
    """Errors are relative to each field's own norm, and divided by tolerance · t_end."""

    steps: int
    u: float
    psi: float
    reference_error: float  # a bound, from the reference at twice its step
    worst_t: float  # the start of the stretch that adds the most
    tail: float  # the largest at the end of a stretch

    @property
    def error(self) -> float:
        return max(self.u, self.psi)


def added_error(options: Options) -> Added:
    """Of the run with these options, which hold c, tolerance and t_end."""
    states = ends_of_stretches(options)
    repeater, errors, doubts, tails = Repeater(options), [], [], []
    for start, end in zip(states, states[1:]):
        exact, doubt = repeater.reference(start, end.t)
        errors.append(repeater.distances(end, exact))
        doubts.append(doubt)
        tails.append(repeater.tail())
    allowed = options["tolerance"] * options["t_end"]
    u, psi = np.sum(errors, axis=0) / allowed
    return Added(states[-1].step, float(u), float(psi), sum(doubts) / allowed,
                 states[np.max(errors, axis=1).argmax()].t, max(tails))
