"""The fields that a file may store, and those that follow from them."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

STATE = ("z", "z_t", "psi_re", "psi_im")
STORABLE = (*STATE, "psi_abs", "psi_arg", "density")

Recipe = tuple[tuple[str, ...], Callable[..., Any]]

_PARTS = ("psi_re", "psi_im")
_RECIPES: dict[str, list[Recipe]] = {
    "psi": [(_PARTS, lambda re, im: re + 1j * im),
            (("psi_abs", "psi_arg"), lambda size, angle: size * np.exp(1j * angle)),
            (("density", "psi_arg"), lambda density, angle: density ** 0.5 * np.exp(1j * angle))],
    "psi_abs": [(_PARTS, np.hypot), (("density",), np.sqrt)],
    "psi_arg": [(_PARTS, lambda re, im: np.arctan2(im, re))],
    "density": [(_PARTS, lambda re, im: re ** 2 + im ** 2), (("psi_abs",), np.square)],
}


def recipe(field: str, stored: Collection[str]) -> Recipe | None:
    """The stored fields that give `field`, and the function of them that does."""
    ways: list[Recipe] = [((field,), np.asarray), *_RECIPES.get(field, [])]
    return next((way for way in ways if all(name in stored for name in way[0])), None)
