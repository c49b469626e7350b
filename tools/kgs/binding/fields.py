"""A user's arrays as the fields that libkgs reads."""

import numpy as np
from numpy.typing import ArrayLike

from kgs.arrays import Array
from kgs.errors import InputError


def as_fields(shape: tuple[int, ...], z: ArrayLike | None, z_t: ArrayLike | None,
              psi: ArrayLike | None) -> list[Array]:
    """z, z_t, Re ψ and Im ψ, each as contiguous doubles of this shape."""
    wave = _checked("psi", psi, shape, "biufc")
    parts = [_checked("z", z, shape, "biuf"), _checked("z_t", z_t, shape, "biuf"), wave.real,
             wave.imag]
    return [np.require(np.broadcast_to(part, shape), float, ["C", "A"]) for part in parts]


def _checked(name: str, given: ArrayLike | None, shape: tuple[int, ...], kinds: str) -> Array:
    values = _as_array(name, 0 if given is None else given)
    if values.dtype.kind not in kinds:
        raise InputError(f"{name} must hold {'' if 'c' in kinds else 'real '}numbers, not "
                         f"{values.dtype}")
    # NumPy would also broadcast an array of fewer axes, along whichever axis happens to fit.
    if values.ndim and (values.ndim != len(shape)
                        or any(n not in (1, wanted) for n, wanted in zip(values.shape, shape))):
        raise InputError(f"{name} has the shape {values.shape}, but the fields here have {shape}, "
                         "with x1 last")
    if not np.isfinite(values).all():
        raise InputError(f"{name} is not finite")
    return values


def _as_array(name: str, given: ArrayLike) -> Array:
    if isinstance(given, np.ma.MaskedArray) and np.any(given.mask):
        raise InputError(f"{name} has masked values; fill them")
    try:
        return np.asarray(given)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array: {error}") from None
