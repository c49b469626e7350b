"""The kinds of picture: what each needs, where it goes and what draws it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from kgs.figures import FORMATS, save
from kgs.plot.animation import can_encode_mp4, write_animation
from kgs.plot.cut import Cut
from kgs.plot.fields import draw_fields
from kgs.plot.invariants import draw_invariants
from kgs.plot.quantities import Quantity
from kgs.plot.series import draw_series
from kgs.plot.shells import draw_shells
from kgs.plot.spectra import draw_spectra
from kgs.snapshot import Snapshot
from kgs.tables import has_rows
from kgs.views import view_names

FILMS = (".gif", ".mp4")
SUFFIXES = {"fields": FORMATS, "spectra": FORMATS, "invariants": FORMATS, "series": FORMATS,
            "shells": FORMATS, "animation": FILMS}
VIEW_KINDS = ("fields", "animation")

_TABLES = {"invariants": ("diagnostics.csv", ""),
           "series": ("series.csv", "; kgs's -probes and -integrals make it"),
           "shells": ("spectra.csv", "; kgs's -spectra_every makes it")}


@dataclass(frozen=True)
class Subject:
    """What is drawn of the snapshots, or of a view's frames."""

    cut: Cut
    quantities: list[Quantity]
    state: Snapshot

    def usual_kinds(self) -> list[str]:
        run = self.cut.run
        unasked = [kind for kind in ("series", "shells")
                   if not (run.folder / _TABLES[kind][0]).exists()]
        return list(VIEW_KINDS) if run.view else [kind for kind in SUFFIXES if kind not in unasked]

    def picture(self, kind: str, folder: Path) -> Picture:
        view = self.cut.run.view
        name = f"{view}_{kind}" if view and kind not in _TABLES else kind
        return Picture(kind, self, folder / (name + SUFFIXES[kind][0]))


@dataclass(frozen=True)
class Picture:
    kind: str
    subject: Subject
    path: Path

    def obstacle(self) -> str | None:
        run = self.subject.cut.run
        if self.kind == "animation":
            return self._obstacle_to_film()
        if self.kind in ("spectra", "shells") and run.view:
            return "a view does not hold the whole field, so give the run's folder and no --view"
        if self.kind in _TABLES and not has_rows(path := run.folder / _TABLES[self.kind][0]):
            return f"{path} is missing or has no rows yet{_TABLES[self.kind][1]}"
        return None

    def _obstacle_to_film(self) -> str | None:
        run = self.subject.cut.run
        if self.path.suffix.lower() == ".mp4" and not can_encode_mp4():
            return "an MP4 needs ffmpeg, which is not on PATH; install it, or ask for a .gif"
        if len(run.snapshots) >= 3:
            return None
        if run.view:
            return f"it takes three frames or more, and the view {run.view} has fewer"
        if views := view_names(run.folder):
            return f"it takes three snapshots or more, or a view, as in --view {views[0]}"
        return "it takes three snapshots or more, and kgs's -snapshot_every sets their times"

    def draw(self, frames: int | None) -> None:
        cut, quantities, state = self.subject.cut, self.subject.quantities, self.subject.state
        if self.kind == "animation":
            write_animation(self.path, cut, quantities, frames)
            return
        figures: dict[str, Callable[[], Figure]] = {
            "fields": lambda: draw_fields(cut, quantities, state),
            "spectra": lambda: draw_spectra(cut, quantities, state),
            "invariants": lambda: draw_invariants(cut.run),
            "series": lambda: draw_series(cut.run, quantities),
            "shells": lambda: draw_shells(cut.run)}
        save(figures[self.kind](), self.path)
