"""kgs-plot: pictures of a run."""

from argparse import Namespace
from pathlib import Path

from kgs.cli.parser import Parser, count, number
from kgs.errors import InputError
from kgs.figures import FORMATS, house_style, save
from kgs.output import claim_picture
from kgs.plot.animation import write_animation
from kgs.plot.fields import draw_fields
from kgs.plot.invariants import draw_invariants
from kgs.plot.quantities import QUANTITIES
from kgs.plot.spectra import draw_spectra
from kgs.plot.view import View, parse_slices
from kgs.run import Run, find_run, read_diagnostics
from kgs.snapshot import Snapshot

_SUFFIXES = {"fields": FORMATS, "spectra": FORMATS, "invariants": FORMATS, "animation": (".gif",)}


def main(arguments: list[str]) -> None:
    options = _parser().parse_args(arguments)
    run = find_run(options.run)
    view = View(run, parse_slices(options.slice, run.snapshots[0].grid))
    snapshot = _choose_snapshot(run, options.time)
    paths = _destinations(options.kind, options.output or run.folder / "plots")
    for kind in list(paths):
        if obstacle := _obstacle(kind, run):
            if options.kind or len(paths) == 1:
                raise InputError(f"no {kind}: {obstacle}")
            print(f"No {kind}: {obstacle}.")
            del paths[kind]
    for path in paths.values():
        claim_picture(path)
    with house_style():
        for kind, path in paths.items():
            _draw(kind, path, view, snapshot, options)
            print(f"Wrote {path}", flush=True)


def _parser() -> Parser:
    parser = Parser(prog="kgs-plot", description=(
        "Draws a run, finished or not. With no option it makes every kind of picture, in "
        "RUN/plots. Scales are fixed over the whole run."))
    add = parser.add_argument
    add("run", metavar="RUN", help="a run's folder, or one snapshot")
    add("--kind", action="append", default=[], choices=_SUFFIXES, metavar="KIND",
        help=f"{', '.join(_SUFFIXES)}; may be repeated [all]")
    add("--field", action="append", choices=QUANTITIES, metavar="FIELD",
        help=f"{', '.join(QUANTITIES)}; may be repeated [psi_abs and z]")
    add("--time", type=number, metavar="T", help="draw the snapshot nearest to T [the last]")
    add("--slice", action="append", default=[], metavar="AXIS[=X]",
        help="hold x1, x2 or x3 at the point nearest to X, or mid-box; may be repeated [x3 in 3D]")
    add("--frames", type=count, default=60, metavar="N", help="the most frames to animate [60]")
    add("--output", type=Path, metavar="PATH",
        help="a folder, or for one picture a .png, .pdf, .svg or .gif file [RUN/plots]")
    return parser


def _choose_snapshot(run: Run, t: float | None) -> Snapshot:
    if t is None:
        return run.snapshots[-1]
    nearest = run.nearest(t)
    if not nearest.is_at(t):
        print(f"The snapshot nearest to t = {t:g} is at t = {nearest.t:g}.")
    return nearest


def _destinations(kinds: list[str], output: Path) -> dict[str, Path]:
    suffix = output.suffix.lower()
    if output.is_dir() or suffix not in (*FORMATS, ".gif", ".jpg", ".jpeg", ".eps", ".mp4"):
        return {kind: output / (kind + _SUFFIXES[kind][0]) for kind in kinds or _SUFFIXES}
    kind, *others = set(kinds) or ["animation" if suffix == ".gif" else "fields"]
    if others:
        raise InputError(f"--output {output} is one picture; give one --kind, or a folder")
    if suffix not in _SUFFIXES[kind]:
        raise InputError(f"--output {output}: the {kind} can be saved as "
                         f"{' or '.join(_SUFFIXES[kind])}")
    return {kind: output}


def _obstacle(kind: str, run: Run) -> str | None:
    if kind == "animation" and len(run.snapshots) < 3:
        return "it takes three snapshots or more, and kgs's -snapshot_every sets their times"
    if kind == "invariants" and not read_diagnostics(run.folder):
        return f"{run.folder / 'diagnostics.csv'} is missing or has no rows yet"
    return None


def _draw(kind: str, path: Path, view: View, snapshot: Snapshot, options: Namespace) -> None:
    quantities = [QUANTITIES[name] for name in dict.fromkeys(options.field or ["psi_abs", "z"])]
    if kind == "fields":
        save(draw_fields(view, quantities, snapshot), path)
    elif kind == "spectra":
        save(draw_spectra(view, quantities, snapshot), path)
    elif kind == "invariants":
        save(draw_invariants(view.run), path)
    else:
        write_animation(path, view, quantities, options.frames)
