"""kgs-plot: pictures of a run."""

from argparse import Namespace
from pathlib import Path

from kgs.cli.parser import Parser, count, number
from kgs.errors import InputError
from kgs.figures import FORMATS, house_style
from kgs.output import claim_picture
from kgs.plot.animation import GIF_FRAMES, MP4_FRAMES
from kgs.plot.cut import Cut, parse_slices
from kgs.plot.pictures import FILMS, SUFFIXES, VIEW_KINDS, Picture, Subject
from kgs.plot.quantities import QUANTITIES, choose_quantities
from kgs.run import Run
from kgs.snapshot import Snapshot
from kgs.views import find_frames, view_names


def main(arguments: list[str]) -> None:
    options = _parser().parse_args(arguments)
    run = find_frames(options.run, options.view)
    pictures = _possible(_pictures(run, options), bool(options.kind))
    for picture in pictures:
        claim_picture(picture.path)
    with house_style():
        for picture in pictures:
            picture.draw(options.frames)
            print(f"Wrote {picture.path}", flush=True)


def _parser() -> Parser:
    parser = Parser(prog="kgs-plot", description=(
        "Draws a run, finished or not. With no option it makes every kind of picture, in "
        "RUN/plots. Scales are fixed over the whole run."))
    add = parser.add_argument
    add("run", metavar="RUN", help="a run's folder, a view's folder, or one snapshot or frame")
    add("--kind", action="append", default=[], choices=SUFFIXES, metavar="KIND",
        help=f"{', '.join(SUFFIXES)}; may be repeated [all]")
    add("--view", metavar="NAME", help="draw the frames of this view, in place of the snapshots")
    add("--field", action="append", default=[], choices=QUANTITIES, metavar="FIELD",
        help=f"{', '.join(QUANTITIES)}; may be repeated [psi_abs and z, or a view's own]")
    add("--time", type=number, metavar="T", help="draw the state nearest to T [the last]")
    add("--slice", action="append", default=[], metavar="AXIS[=X]",
        help="hold x1, x2 or x3 at the point nearest to X, or mid-box; may be repeated [x3 in 3D]")
    add("--frames", type=count, metavar="N",
        help=f"the most frames to animate [{GIF_FRAMES} in a GIF, {MP4_FRAMES} in an MP4]")
    add("--output", type=Path, metavar="PATH",
        help="a folder, or for one picture a .png, .pdf, .svg, .gif or .mp4 file [RUN/plots]")
    return parser


def _pictures(run: Run, options: Namespace) -> list[Picture]:
    subject, output = _subject(run, options), options.output or run.folder / "plots"
    if not output.is_dir() and output.suffix.lower() in (*FORMATS, *FILMS, ".jpg", ".jpeg", ".eps"):
        return [Picture(_only_kind(options.kind, output), subject, output)]
    kinds = dict.fromkeys(options.kind or subject.usual_kinds())
    pictures = [subject.picture(kind, output) for kind in kinds]
    if not (run.view or options.kind or options.slice) and run.path.is_dir():
        for view in (find_frames(run.path, name) for name in view_names(run.path)):
            if all(view.snapshots[0].offers(name) for name in options.field):
                subject = _subject(view, options)
                pictures += [subject.picture(kind, output) for kind in VIEW_KINDS]
    return pictures


def _subject(run: Run, options: Namespace) -> Subject:
    first = run.snapshots[0]
    return Subject(Cut(run, parse_slices(options.slice, first.grid)),
                   choose_quantities(options.field, first), _choose_state(run, options.time))


def _choose_state(run: Run, t: float | None) -> Snapshot:
    if t is None:
        return run.snapshots[-1]
    nearest = run.nearest(t)
    if not nearest.is_at(t):
        what = f"frame of {run.view}" if run.view else "snapshot"
        print(f"The {what} nearest to t = {t:g} is at t = {nearest.t:g}.")
    return nearest


def _only_kind(kinds: list[str], output: Path) -> str:
    suffix = output.suffix.lower()
    kind, *others = set(kinds) or ["animation" if suffix in FILMS else "fields"]
    if others:
        raise InputError(f"--output {output} is one picture; give one --kind, or a folder")
    if suffix not in SUFFIXES[kind]:
        raise InputError(f"--output {output}: the {kind} can be saved as "
                         f"{' or '.join(SUFFIXES[kind])}")
    return kind


def _possible(pictures: list[Picture], asked_for: bool) -> list[Picture]:
    possible = []
    for picture in pictures:
        if not (obstacle := picture.obstacle()):
            possible.append(picture)
        elif asked_for or len(pictures) == 1:
            raise InputError(f"no {picture.kind}: {obstacle}")
        else:
            print(f"No {picture.kind}: {obstacle}.")
    return possible
