"""The fields over time, as a GIF."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from kgs.figures import new_figure, set_title
from kgs.output import SIGNATURE, claim_picture, replacing
from kgs.plot.fields import draw_state, panel_height
from kgs.plot.quantities import Quantity
from kgs.plot.view import View, spread


def write_animation(path: Path, view: View, quantities: Sequence[Quantity], most: int) -> None:
    claim_picture(path)
    first, *others = (frame.quantize() for frame in _frames(view, quantities, most))
    milliseconds = min(max(5000 // (1 + len(others)), 50), 400)
    with replacing(path) as draft:
        first.save(draft, "GIF", save_all=True, append_images=others, duration=milliseconds,
                   loop=0, comment=SIGNATURE)


def _frames(view: View, quantities: Sequence[Quantity], most: int) -> Iterator[Image.Image]:
    snapshots = spread(view.run.snapshots, most)
    figure, panels = new_figure(1, len(quantities), panel_height(view))
    artists = [draw_state(panel, view, quantity, snapshots[0])
               for panel, quantity in zip(panels.flat, quantities)]
    for snapshot in snapshots:
        for artist, quantity in zip(artists, quantities):
            update = artist.set_ydata if view.grid.dim == 1 else artist.set_data
            update(view.values(snapshot, quantity))
        set_title(figure, view.title(snapshot))
        figure.canvas.draw()
        figure.set_layout_engine("none")  # the panels stay where the first frame put them
        yield Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
