"""An experiment measures a table, draws it and sums it up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from matplotlib.figure import Figure

from kgs.figures import house_style, save
from kgs.output import claim_picture, claim_table, write_table
from kgs.study.lab import Lab, open_lab

Row = TypeVar("Row")


@dataclass(frozen=True)
class Experiment:
    name: str  # of its .csv and .png
    header: Sequence[str]
    measure: Callable[[Lab, bool], list[Any]]  # the flag asks for a quick, coarse version
    draw: Callable[[list[Any]], Figure]
    summarise: Callable[[list[Any]], list[str]]


def grouped(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    """The rows by their value in a column, in the order in which those first appear."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(getattr(row, column), []).append(row)
    return groups


def conduct(experiments: Sequence[Experiment], folder: Path, quick: bool) -> None:
    with open_lab() as lab, house_style():
        for experiment in experiments:  # refuse now, not after minutes of work
            claim_table(folder / f"{experiment.name}.csv", experiment.header)
            claim_picture(folder / f"{experiment.name}.png")
        for experiment in experiments:
            table, picture = (folder / (experiment.name + suffix) for suffix in (".csv", ".png"))
            rows = experiment.measure(lab, quick)
            write_table(table, experiment.header, rows)
            save(experiment.draw(rows), picture)
            print(*experiment.summarise(rows), f"Wrote {picture} and {table}\n", sep="\n",
                  flush=True)
