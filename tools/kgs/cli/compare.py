"""kgs-compare: the distance between two snapshots or runs."""

import csv
import sys

from kgs.cli.parser import Parser, number
from kgs.distance import common_grid, distance
from kgs.errors import InputError
from kgs.run import Run, find_run
from kgs.snapshot import Snapshot

Pair = tuple[Snapshot, Snapshot]
_PARTS = ("u", "psi", "sum")


def main(arguments: list[str]) -> None:
    options = _parser().parse_args(arguments)
    a, b = find_run(options.a), find_run(options.b)
    common_grid(a.snapshots[0], b.snapshots[0])
    pairs = _shared(a, b) if options.all else [_choose(a, b, options.time)]
    if not pairs:
        raise InputError(f"{a.path} and {b.path} have no snapshot time in common")
    if not options.force:
        _check(pairs[-1], a, b)
    if options.csv:
        _print_csv(pairs)
        return
    for index, pair in enumerate(pairs):
        print(end="\n" if index else "")
        _print_table(pair)


def _parser() -> Parser:
    parser = Parser(prog="kgs-compare", description=(
        "Prints the L2, H1 and maximum distance between two states, in u = z - i z_t / Omega, in "
        "psi and summed. The grids may differ. Two runs are compared at their last snapshots, and "
        "a run with a snapshot at that snapshot's time."))
    parser.add_argument("a", metavar="A", help="a run's folder or a snapshot")
    parser.add_argument("b", metavar="B", help="another")
    when = parser.add_mutually_exclusive_group()
    when.add_argument("--time", type=number, metavar="T", help="compare the snapshots at time T")
    when.add_argument("--all", action="store_true", help="compare at every time that both have")
    parser.add_argument("--force", action="store_true",
                        help="compare even if t differs, or c, z_mass or power_z")
    parser.add_argument("--csv", action="store_true", help="print CSV with every digit")
    return parser


def _shared(a: Run, b: Run) -> list[Pair]:
    return [(first, second) for first in a.snapshots if (second := b.at(first.t))]


def _choose(a: Run, b: Run, t: float | None) -> Pair:
    if t is not None:
        return a.stated_at(t), b.stated_at(t)
    if not (a.path.is_dir() and b.path.is_dir()) and (shared := _shared(a, b)):
        return shared[0]
    return a.snapshots[-1], b.snapshots[-1]


def _check(pair: Pair, a: Run, b: Run) -> None:
    first, second = pair
    if name := first.model.difference_in_u(second.model):
        ours, theirs = (getattr(state.model, name) for state in pair)
        raise InputError(f"{name} differs: {ours:.15g} in {a.path} and {theirs:.15g} in {b.path}; "
                         "add --force to compare them anyway")
    if not first.is_at(second.t):
        shared = _shared(a, b)
        mend = f"--time {shared[-1][0].t:.13g} for the last time they share, or " if shared else ""
        raise InputError(f"the times differ: t = {first.t:.13g} in {a.path} and {second.t:.13g} "
                         f"in {b.path}; add {mend}--force to compare them anyway")


def _print_table(pair: Pair) -> None:
    for name, state in zip("AB", pair):
        print(f"{name}: t = {state.t:.13g}, {state.model.show()}, "
              f"dispersion = {state.dispersion:g}, grid {state.grid.show_points()}, "
              f"{state.scheme}, step {state.step}")
    apart = distance(*pair)
    print(f"{'':4}{'L2':>13}{'H1':>13}{'max':>13}")
    for name, norms in zip(_PARTS, (*apart, apart.total)):
        print(f"{name:4}" + "".join(f"{norm:13.4e}" for norm in norms))


def _print_csv(pairs: list[Pair]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["t", *(f"{part}_{norm}" for part in _PARTS for norm in ("l2", "h1", "max"))])
    for first, second in pairs:
        apart = distance(first, second)
        writer.writerow([first.t, *apart.u, *apart.psi, *apart.total])
