"""The look of every picture. Figures are made without pyplot, so they need no display."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from kgs.arrays import Array
from kgs.output import SIGNATURE, claim_picture, replacing

FORMATS = (".png", ".pdf", ".svg")

_STYLE = {"figure.dpi": 100, "axes.titlesize": 11, "legend.fontsize": 9, "lines.markersize": 4,
          "axes.grid": True, "grid.color": "0.9", "axes.axisbelow": True}
_LETTERS_PER_INCH = 12  # of a title


@contextmanager
def house_style() -> Iterator[None]:
    """Sets aside the user's matplotlibrc, which may ask for LaTeX or a missing font."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_figure(rows: int, columns: int, height: float = 3.6, width: float = 4.8,
               share_y: bool = False) -> tuple[Figure, Array]:
    """A figure and its panels by row and column. The sizes are those of a panel, in inches."""
    figure = Figure(figsize=(width * columns, height * rows + 0.3), layout="constrained")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, squeeze=False, sharey=share_y)


def plain(text: str) -> str:
    """A user's text as a label, in which dollar signs start no formula."""
    return text.replace("$", r"\$")


def set_title(figure: Figure, text: str) -> None:
    """The text is shown as it stands, even with dollar signs or bytes that are not UTF-8."""
    lines = textwrap.fill(text.encode(errors="replace").decode(),
                          int(_LETTERS_PER_INCH * figure.get_figwidth()))
    figure.suptitle(lines, parse_math=False, fontsize=11)


def legend_beside(panel: Axes) -> None:
    panel.legend(loc="center left", bbox_to_anchor=(1.01, 0.5))


def save(figure: Figure, path: Path) -> None:
    claim_picture(path)
    with replacing(path) as draft:
        figure.savefig(draft, metadata={"Creator": SIGNATURE})
