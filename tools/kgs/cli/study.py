"""kgs-study: the accuracy of a user's run, the paper's figures, and the schemes compared."""

from argparse import Namespace
from pathlib import Path

from kgs.cli.parser import Once, Parser, count, positive
from kgs.errors import InputError
from kgs.program import launcher_for
from kgs.study.accuracy import estimate
from kgs.study.convergence import CONVERGENCE
from kgs.study.cost import COST
from kgs.study.drift import DRIFT
from kgs.study.experiment import conduct
from kgs.study.filtering import FILTER
from kgs.study.lab import Lab, open_lab
from kgs.study.limit import LIMIT
from kgs.study.long_runs import LONG
from kgs.study.promise import PROMISE, WIDER
from kgs.study.report import as_json, as_text
from kgs.study.rough import ROUGH
from kgs.study.speeds import SPEEDS
from kgs.study.strong import STRONG
from kgs.study.table import NORMS, Sweep, measure_table
from kgs.study.table_formats import FORMATS
from kgs.study.tolerance import TOLERANCE
from kgs.study.yukawa import YUKAWA

_STUDIES = {
    "paper": ("the convergence of ua1 and ua2, and the limit of large c", [CONVERGENCE, LIMIT]),
    "schemes": ("every scheme's error, cost and drift",
                [COST, SPEEDS, STRONG, ROUGH, FILTER, DRIFT, LONG, TOLERANCE, PROMISE, WIDER,
                 YUKAWA]),
}


def main(arguments: list[str]) -> None:
    parser = _parser()
    options, kgs_options = parser.parse_known_args(arguments)
    if options.study in ("error", "table"):
        _study_run(options, kgs_options)
    else:
        parser.parse_args(arguments)  # refuses the words that are left over
        chosen = [experiment for experiment in _STUDIES[options.study][1]
                  if experiment.name in (options.only or [experiment.name])]
        conduct(chosen, options.output, options.quick)


def _parser() -> Parser:
    parser = Parser(prog="kgs-study", description="Measures accuracy by running kgs.")
    studies = parser.add_subparsers(dest="study", metavar="STUDY", required=True)
    _add_error(studies.add_parser(
        "error", help="the time and space errors of your run", usage="%(prog)s [options] OPTIONS",
        description="Repeats the run that the kgs OPTIONS describe with shorter steps and a finer "
                    "grid, in scratch folders. Its -output is never touched."))
    _add_table(studies.add_parser(
        "table", help="a table of errors and orders", usage="%(prog)s --vary NAME=A,B,... "
        "[options] OPTIONS", description="Runs the kgs OPTIONS with each step or grid, in scratch "
        "folders, and prints the errors in z and psi with their observed orders."))
    for name, (purpose, experiments) in _STUDIES.items():
        add = studies.add_parser(name, help=purpose, description=f"Draws {purpose}.").add_argument
        add("--output", type=Path, default=Path(f"kgs-{name}"), metavar="DIR",
            help="the folder for pictures and tables [%(default)s]")
        add("--quick", action="store_true", help="a coarse version that takes seconds")
        add("--only", action="append", choices=[experiment.name for experiment in experiments],
            help="make this picture alone; may be repeated")
    return parser


def _add_error(parser: Parser) -> None:
    add = parser.add_argument
    add("--tolerance", type=positive, default=1e-6, metavar="E",
        help="the H1 error to find a step for [1e-6]")
    add("--json", action="store_true", help="print one JSON object in place of the text")
    add("--refine", type=positive, default=1.5, metavar="F",
        help="the factor of the finer grid's points on each axis [1.5]")
    _add_launching(parser)


def _add_table(parser: Parser) -> None:
    add = parser.add_argument
    add("--vary", required=True, action=Once, metavar="NAME=A,B,...",
        help="dt, steps or grid, with a value for each column")
    add("--against", action=Once, metavar="NAME=A,B,...",
        help="another option or a constant, with a value for each row")
    add("--norm", choices=NORMS, default="h1", type=str.lower, help="of the errors [h1]")
    add("--format", choices=FORMATS, default="text", type=str.lower, help="of the table [text]")
    _add_launching(parser)


def _add_launching(parser: Parser) -> None:
    add = parser.add_argument
    add("--ranks", type=count, default=1, metavar="N", help="MPI ranks for each run [1]")
    add("--launcher", metavar="COMMAND", help="what starts the ranks, given -n N [mpirun]")
    add("--scratch", type=Path, metavar="DIR", help="where the scratch folders go [$TMPDIR]")


def _study_run(options: Namespace, kgs_options: list[str]) -> None:
    if any(word in ("-resume", "--resume") for word in kgs_options):
        raise InputError("a study starts from the beginning; in place of -resume, give "
                         "-options_file DIR/run.opts")
    with open_lab(launcher_for(options.launcher, options.ranks), options.scratch) as lab:
        print((_error if options.study == "error" else _table)(lab, options, kgs_options))


def _error(lab: Lab, options: Namespace, kgs_options: list[str]) -> str:
    if not 1 < options.refine <= 100:
        raise InputError(f"--refine {options.refine:g}: give a factor above 1, and at most 100")
    found = estimate(lab, kgs_options, options.refine, options.tolerance)
    return as_json(found) if options.json else as_text(found)


def _table(lab: Lab, options: Namespace, kgs_options: list[str]) -> str:
    vary = Sweep.parse("--vary", options.vary)
    against = Sweep.parse("--against", options.against) if options.against else None
    return FORMATS[options.format](measure_table(lab, kgs_options, vary, against, options.norm))
