"""Reads, compares and draws the runs of kgs, a solver for the Klein–Gordon–Schrödinger system."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING

from kgs.errors import InputError

if TYPE_CHECKING:
    import xarray

__all__ = ["InputError", "open_run"]


def open_run(path: str | PathLike[str], view: str | None = None) -> xarray.Dataset:
    """A run's folder, or one snapshot, as a dataset that reads values only when they are used.

    Its variables z, z_t, psi_re, psi_im and the complex psi have the dimensions (t, x3, x2, x1),
    less the axes that the run lacks. With `view`, or a view's folder, it holds that view's frames.
    The path of one of the run's CSV files gives its columns over t, and spectra.csv over (t, k).
    Raises InputError if `path` holds none of these.
    """
    from kgs.dataset import open_dataset  # only here, so that the commands need no xarray
    return open_dataset(path, view)
