"""The solutions that kgs knows in closed form: those from -init soliton and -init plane_wave."""

import math
from typing import NamedTuple

import numpy as np

from kgs.arrays import Array
from kgs.keywords import read_options
from kgs.snapshot import Snapshot

_MOST_OVERLAP = 1e-11  # of the soliton's tails, as a share of its height
_DATUM_OPTIONS = ("init", "init_mode", "init_seed", "init_regularity")
_LOSSES = ("damping_psi", "damping_z", "absorb")


class Fields(NamedTuple):
    z: Array
    psi: Array


def exact_solution(state: Snapshot) -> Fields | None:
    """At the points and the time of a state, if its run started from one that is known."""
    options = read_options(state.options)
    solution = {"soliton": _soliton, "plane_wave": _plane_wave}.get(options.get("init", ""))
    has_formulas = any(name.startswith("init") and name not in _DATUM_OPTIONS for name in options)
    has_losses = any(float(part) for name in _LOSSES for part in options.get(name, "0").split(","))
    if not solution or has_formulas or has_losses or state.model.changes():
        return None
    grid, modes = state.grid, [round(float(mode)) for mode in options["init_mode"].split(",")]
    x = np.stack(np.meshgrid(*map(grid.coordinates, reversed(range(grid.dim))),
                             indexing="ij")[::-1], axis=-1)
    return solution(state, x, modes, 2 * np.pi * np.divide(modes, grid.length))


def _soliton(state: Snapshot, x: Array, modes: list[int], q: Array) -> Fields | None:
    """z = B sech²(κξ) and ψ = c √(3B/2) sech²(κξ) exp i(q·x − α(|q|² − 4κ²)t), with B = 6ακ²."""
    c, alpha, size = state.model.c, state.model.dispersion, math.hypot(*q)
    speed = 2 * alpha * size
    kappa = c / (2 * math.sqrt(1 - (speed / c) ** 2))
    spacing = 2 * np.pi * math.gcd(*modes) / size if size else state.grid.length[0]
    if _sech_squared(kappa * spacing / 2) > _MOST_OVERLAP:
        return None
    xi = (x @ q / size if size else x[..., 0]) - speed * state.t
    profile = _sech_squared(kappa * (xi - spacing * np.rint(xi / spacing)))
    B, phase = 6 * alpha * kappa ** 2, x @ q - alpha * (size ** 2 - 4 * kappa ** 2) * state.t
    return Fields(B * profile, c * math.sqrt(1.5 * B) * profile * np.exp(1j * phase))


def _plane_wave(state: Snapshot, x: Array, modes: list[int], q: Array) -> Fields:
    """|ψ| = 1, and a uniform z swings from ½ about its steady value. ψ's phase gains ∫z dt."""
    model, t = state.model, state.t
    steady, turn = model.response(np.zeros(())), np.longdouble(model.c) * model.z_mass * t
    z = steady + (0.5 - steady) * float(np.cos(turn))
    gained = steady * t + (0.5 - steady) * float(np.sin(turn)) / model.carrier
    return Fields(np.full(state.grid.shape, z),
                  np.exp(1j * (x @ q - model.kinetic(q @ q) * t + gained)))


def _sech_squared(x: Array | float) -> Array:
    decay = np.exp(-2 * np.abs(x))  # where cosh would overflow
    return np.asarray(4 * decay / (1 + decay) ** 2)
