"""Whether -tolerance keeps its promise on seeded families of runs.

    python3 -m kgs.study.promise 'well-*' noise-03

measures some members alone, and prints the options of those that fail.
"""

import argparse
import math
import multiprocessing
import time
from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from typing import NamedTuple

from matplotlib.figure import Figure

from kgs.errors import RunError
from kgs.figures import legend_beside, new_figure, set_title
from kgs.study.experiment import Experiment, grouped
from kgs.study.lab import progress
from kgs.study.members import Member
from kgs.study.paper_family import paper_family
from kgs.study.stretches import Added, added_error
from kgs.study.wider_family import wider_family

KEPT = 5  # times tolerance · t_end


class Row(NamedTuple):
    """The columns from `steps` to `tail` are those of stretches.Added."""

    kind: str
    member: str
    c: float
    tolerance: float
    steps: int
    u: float
    psi: float
    reference_error: float
    worst_t: float
    tail: float
    command: str

    @property
    def error(self) -> float:
        return max(self.u, self.psi)


def measure(member: Member) -> Row:
    """A run that gives up has no bound on its error."""
    try:
        added = added_error(member.options)
    except RunError:
        added = Added(0, math.inf, math.inf, 0, 0, 0)
    return Row(member.kind, member.name, member.options["c"], member.options["tolerance"], *added,
               member.command())


def _draw(rows: list[Row]) -> Figure:
    figure, panels = new_figure(1, 2, height=4, width=5.1, share_y=True)
    for panel, column in zip(panels.flat, ("tolerance", "steps")):
        for kind, group in grouped(rows, "kind").items():
            panel.loglog([getattr(row, column) for row in group],
                         [max(row.error, 1e-4) for row in group], "o", label=kind)
        panel.axhline(1, color="black", linestyle=":")
        panel.set(xlabel=column)
    panels[0, 0].set_ylabel("added error / (tolerance · t_end)")
    legend_beside(panels[0, -1])
    set_title(figure, f"The error that the steps add in {len(rows)} seeded runs, in the worse of "
                      "u and ψ")
    return figure


def _summarise(rows: list[Row]) -> list[str]:
    errors, worst = sorted(row.error for row in rows), max(rows, key=lambda row: row.error)
    return [f"{sum(error < KEPT for error in errors)} of {len(rows)} runs add under {KEPT} times "
            f"tolerance * t_end, in {sum(row.steps for row in rows)} steps in all.",
            f"The median adds {errors[len(errors) // 2]:.2g} times, and the worst, {worst.member}, "
            f"{worst.error:.3g} times."]


def _experiment(name: str, family: Callable[[], list[Member]]) -> Experiment:
    def measure_all(_: object, quick: bool) -> list[Row]:
        members = [member for member in family()
                   if not quick or fnmatch(member.name, f"{member.kind}-0[01]")]
        return [measure(member) for member in progress(name, members)]
    return Experiment(name, Row._fields, measure_all, _draw, _summarise)


PROMISE, WIDER = _experiment("promise", paper_family), _experiment("wider", wider_family)


def _timed(member: Member) -> tuple[Row, float]:
    started = time.process_time()
    return measure(member), time.process_time() - started


def _report(members: Sequence[Member], jobs: int) -> None:
    print(f"{'member':20}{'c':>6}{'E':>9}{'steps':>8}{'u':>9}{'psi':>9}{'doubt':>9}{'worst t':>9}"
          f"{'tail':>8}{'CPU s':>7}")
    rows = []
    with multiprocessing.get_context("spawn").Pool(jobs) as pool:
        for row, seconds in pool.imap(_timed, members):
            print(f"{row.member:20}{row.c:6g}{row.tolerance:9.1e}{row.steps:8}{row.u:9.3g}"
                  f"{row.psi:9.3g}{row.reference_error:9.2g}{row.worst_t:9.3g}{row.tail:8.0e}"
                  f"{seconds:7.2f}", flush=True)
            if row.error >= KEPT or len(members) == 1:
                print(f"    {row.command}", flush=True)
            rows.append(row)
    print(*_summarise(rows), sep="\n")


def _main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m kgs.study.promise", description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], metavar="PATTERN",
                        help="of members' names, with * and ? as in a shell [all]")
    parser.add_argument("--wider", action="store_true", help="take the wider system's family")
    parser.add_argument("--jobs", type=int, default=1, help="processes [1]")
    parser.add_argument("--list", action="store_true", help="only print each member's options")
    arguments = parser.parse_args()
    members = [member for member in (wider_family() if arguments.wider else paper_family())
               if any(fnmatch(member.name, pattern) for pattern in arguments.patterns)]
    if not members:
        parser.error("no member has such a name; --list shows them all")
    if arguments.list:
        print(*(f"{member.name}: {member.command()}" for member in members), sep="\n")
    else:
        _report(members, arguments.jobs)


if __name__ == "__main__":
    _main()
