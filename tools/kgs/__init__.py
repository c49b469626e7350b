"""Drives kgs, a solver for the Klein–Gordon–Schrödinger system, and reads and draws its runs."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING

from kgs.binding.solver import Invariants, Solver
from kgs.errors import InputError, KgsWarning, RunError

if TYPE_CHECKING:
    import xarray

__all__ = ["InputError", "Invariants", "KgsWarning", "RunError", "Solver", "open_run", "simulate"]
__version__ = "0.3.0"


def simulate(output: str | PathLike[str], *, ranks: int = 1, launcher: str | None = None,
             initial: Solver | Mapping[str, object] | xarray.Dataset | None = None,
             progress: bool | None = None, **options: object) -> xarray.Dataset:
    """Runs the kgs program into the folder `output`, and returns the run as `open_run` does.

    The keywords are the program's options. `launcher` starts the ranks, and is given -n `ranks`;
    by default it is mpirun, or none for one rank. `initial` is the state to start from: a Solver,
    with its system, or a dict or Dataset of fields. `progress` turns the progress line on or off.
    """
    from kgs.dataset import open_dataset  # before the run, in case xarray is missing
    from kgs.simulation import run_program
    run_program(output, ranks, launcher, initial, progress, options)
    return open_dataset(output, None)


def open_run(path: str | PathLike[str], view: str | None = None) -> xarray.Dataset:
    """A run's folder, or one snapshot, as a dataset that reads values only when they are used.

    Its variables z, z_t, psi_re, psi_im and the complex psi have the dimensions (t, x3, x2, x1),
    less the axes that the run lacks. With `view`, or a view's folder, it holds that view's frames.
    The path of one of the run's CSV files gives its columns over t, and spectra.csv over (t, k).
    Raises InputError if `path` holds none of these.
    """
    from kgs.dataset import open_dataset  # only here, so that the commands need no xarray
    return open_dataset(path, view)
