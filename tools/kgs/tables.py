"""The CSV files of a run, finished or in progress."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kgs.arrays import Array
from kgs.errors import InputError


def read_table(path: Path, needed: tuple[str, ...] = ("step", "t")) -> dict[str, Array]:
    """The columns, or nothing while there is no complete row."""
    if not path.exists():
        return {}
    *lines, _unfinished = path.read_text(encoding="utf-8-sig", errors="replace").split("\n")
    lines = [line for line in lines if line]
    if len(lines) < 2:
        return {}
    try:
        values = np.loadtxt([line.replace('"', "") for line in lines[1:]], delimiter=",", ndmin=2)
        columns = dict(zip(next(csv.reader(lines)), values.T, strict=True))
        if not set(needed) <= columns.keys():
            raise ValueError("a column is missing")
    except (ValueError, csv.Error):
        raise InputError(f"{path} is not the table that kgs wrote; move it away to go on "
                         "without it") from None
    return columns


def has_rows(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open(errors="replace") as file:
        return all(file.readline().endswith("\n") for _ in ("header", "row"))


def read_legend(series: Path) -> dict[str, str]:
    """What the columns of a series are, under keys like "probe 1" and "integral left"."""
    path = series.with_suffix(".txt")
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    return dict(re.findall(r"^(.+?): (.*)$", text, re.MULTILINE))


@dataclass(frozen=True)
class Spectra:
    """spectra.csv. Each of `norms`, u and psi, has the shape (t, k)."""

    step: Array
    t: Array
    k: Array
    norms: dict[str, Array]


def read_spectra(path: Path) -> Spectra | None:
    """Leaves out a last spectrum that is still being written."""
    table = read_table(path, ("step", "t", "k", "u", "psi"))
    if not table:
        return None
    shells = np.count_nonzero(table["t"] == table["t"][0])  # a step may hold several times
    rows = len(table["k"]) // shells * shells
    blocks = {name: values[:rows].reshape(-1, shells) for name, values in table.items()}
    if (blocks["k"] != blocks["k"][0]).any():
        raise InputError(f"{path} lacks some of its rows; move it away to go on without it")
    return Spectra(blocks["step"][:, 0], blocks["t"][:, 0], blocks["k"][0],
                   {name: blocks[name] for name in ("u", "psi")})
