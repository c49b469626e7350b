"""A user's arrays as fields on a grid. Those of xarray go by the names of their axes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kgs.arrays import AXES, Array
from kgs.errors import InputError

_AXIS_OF = {**dict(zip("xyz", AXES)), **dict(zip(AXES, AXES))}


def axis_names(given: Any) -> dict[str, str]:
    """For each of x1, x2 and x3 that a DataArray has, its own name for it. Empty for others."""
    return {_AXIS_OF[str(dim).lower()]: dim for dim in getattr(given, "dims", ())
            if str(dim).lower() in _AXIS_OF}


def coordinates_of(given: Any) -> dict[str, Array]:
    """Those that a DataArray has along x1, x2 and x3, in ascending order."""
    return {axis: np.sort(np.asarray(given[dim])) for axis, dim in axis_names(given).items()
            if dim in given.coords}


def as_array(name: str, given: Any, axes: Sequence[str]) -> Array:
    """The finite values of a field. Named axes are put in the order of `axes`, with the first last.

    One that a DataArray lacks gets the length 1, and one with coordinates is sorted by them.
    """
    values = _as_array(name, _by_names(name, given, axes) if axis_names(given) else given)
    if values.dtype.kind not in ("biufc" if name == "psi" else "biuf"):
        raise InputError(f"{name} must hold {'' if name == 'psi' else 'real '}numbers, not "
                         f"{values.dtype}")
    if not np.isfinite(values).all():
        raise InputError(f"{name} is not finite")
    return values


def as_parts(arrays: Mapping[str, Array], shape: tuple[int, ...]) -> dict[str, Array]:
    """Each as contiguous doubles of this shape, with psi as psi_re and psi_im."""
    parts = {}
    for name, values in arrays.items():
        # NumPy would also broadcast an array of fewer axes, along whichever axis happens to fit.
        if values.ndim and (values.ndim != len(shape)
                            or any(n not in (1, wanted) for n, wanted in zip(values.shape, shape))):
            raise InputError(f"{name} has the shape {values.shape}, but the fields here have "
                             f"{shape}, with x1 last")
        parts.update({"psi_re": values.real, "psi_im": values.imag} if name == "psi"
                     else {name: values})
    return {name: np.require(np.broadcast_to(part, shape), float, ["C", "A"])
            for name, part in parts.items()}


def _by_names(name: str, given: Any, axes: Sequence[str]) -> Any:
    named = axis_names(given)
    own = {axis: dim for axis, dim in named.items() if axis in axes}
    if len(named) == len(axes):  # a slice along x1 and x3 is a state in 2D
        own = dict(zip(axes, (named[axis] for axis in sorted(named))))
    others = [dim for dim in given.dims if dim not in own.values()]
    if long := [dim for dim in others if given.sizes[dim] != 1]:
        raise InputError(f"{name} has an axis {long[0]}, but the fields here have "
                         f"{', '.join(axes)}; rename it, or pick one index, as by "
                         f".isel({long[0]}=-1)")
    given = given.isel({dim: 0 for dim in others})
    for dim in own.values():
        if dim in given.coords and (np.diff(given[dim]) < 0).any():
            given = given.sortby(dim)
    values = np.asarray(given.transpose(*(own[axis] for axis in reversed(axes) if axis in own)))
    return values[tuple(slice(None) if axis in own else np.newaxis for axis in reversed(axes))]


def _as_array(name: str, given: Any) -> Array:
    if isinstance(given, np.ma.MaskedArray) and np.any(given.mask):
        raise InputError(f"{name} has masked values; fill them")
    try:
        return np.asarray(given)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array: {error}") from None
