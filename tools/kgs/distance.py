"""How far apart two states are, in u = z − iΩ⁻¹z_t and in ψ."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kgs.arrays import Array
from kgs.errors import InputError
from kgs.snapshot import Grid, Snapshot
from kgs.spectral import coefficients, pad, sobolev_norm, wave_numbers_squared


class Norms(NamedTuple):
    l2: float
    h1: float
    maximum: float


class Distance(NamedTuple):
    u: Norms
    psi: Norms

    @property
    def total(self) -> Norms:
        return Norms(*(u + psi for u, psi in zip(self.u, self.psi)))


def distance(a: Snapshot, b: Snapshot) -> Distance:
    """The norms of a − b, on the grid that has the more points of each axis."""
    grid = common_grid(a, b)
    return Distance(*(norms(pad(hat(a), grid.shape) - pad(hat(b), grid.shape), grid)
                      for hat in (_u_hat, _psi_hat)))


def error(a: Snapshot, b: Snapshot) -> float:
    """‖u_a − u_b‖₁ + ‖ψ_a − ψ_b‖₁, the measure of every study."""
    return distance(a, b).total.h1


def size(state: Snapshot) -> float:
    """‖u‖₁ + ‖ψ‖₁."""
    return sum(sobolev_norm(hat(state), state.grid, 1) for hat in (_u_hat, _psi_hat))


def common_grid(a: Snapshot, b: Snapshot) -> Grid:
    if a.grid.dim != b.grid.dim:
        raise InputError(f"the dimensions differ: the first state is {a.grid.dim}D and the second "
                         f"{b.grid.dim}D, so they have no distance")
    if not a.grid.has_box_of(b.grid):
        raise InputError(f"the boxes differ: {a.grid.show_box()} and {b.grid.show_box()}; run "
                         "both with the same -length and -origin")
    return replace(a.grid, points=tuple(map(max, a.grid.points, b.grid.points)))


def _u_hat(state: Snapshot) -> Array:
    return state.model.u_hat(coefficients(state.read("z")), coefficients(state.read("z_t")),
                             wave_numbers_squared(state.grid))


def _psi_hat(state: Snapshot) -> Array:
    return coefficients(state.read("psi"))


def norms(spectrum: Array, grid: Grid) -> Norms:
    return Norms(sobolev_norm(spectrum, grid, 0), sobolev_norm(spectrum, grid, 1),
                 float(abs(np.fft.ifftn(spectrum, norm="forward")).max()))
