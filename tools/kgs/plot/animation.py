"""The fields over time, as a GIF or an MP4."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np
from PIL import Image

from kgs.errors import RunError
from kgs.figures import new_figure, set_title
from kgs.output import SIGNATURE, claim_picture, replacing
from kgs.plot.cut import Cut, spread
from kgs.plot.fields import draw_state, panel_height
from kgs.plot.quantities import Quantity
from kgs.snapshot import Snapshot

GIF_FRAMES, MP4_FRAMES = 60, 1500


def can_encode_mp4() -> bool:
    return shutil.which("ffmpeg") is not None


def write_animation(path: Path, cut: Cut, quantities: Sequence[Quantity], most: int | None) -> None:
    claim_picture(path)
    is_mp4 = path.suffix.lower() == ".mp4"
    snapshots = spread(cut.run.snapshots, most or (MP4_FRAMES if is_mp4 else GIF_FRAMES))
    milliseconds = min(max(5000 // len(snapshots), 40 if is_mp4 else 50), 400)
    with replacing(path) as draft:
        write = _write_mp4 if is_mp4 else _write_gif
        write(draft, _pictures(cut, quantities, snapshots), milliseconds)


def _write_gif(path: Path, pictures: Iterator[Image.Image], milliseconds: int) -> None:
    first, *others = (picture.quantize() for picture in pictures)
    first.save(path, "GIF", save_all=True, append_images=others, duration=milliseconds, loop=0,
               comment=SIGNATURE)


def _write_mp4(path: Path, pictures: Iterator[Image.Image], milliseconds: int) -> None:
    """Players want yuv420p, which needs even sides. "file:" keeps a name from being a protocol."""
    first = next(pictures)
    command = ["ffmpeg", "-loglevel", "error", "-f", "rawvideo", "-pixel_format", "rgb24",
               "-video_size", f"{first.width}x{first.height}", "-framerate", f"1000/{milliseconds}",
               "-i", "-", "-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p",
               "-metadata", f"comment={SIGNATURE}", "-f", "mp4", f"file:{path}"]
    with tempfile.TemporaryFile() as log:
        with suppress(BrokenPipeError), subprocess.Popen(command, stdin=subprocess.PIPE,
                                                         stdout=log, stderr=log) as ffmpeg:
            assert ffmpeg.stdin
            for picture in chain([first], pictures):
                ffmpeg.stdin.write(picture.tobytes())
        if ffmpeg.wait() != 0:
            log.seek(0)
            raise RunError(f"ffmpeg failed: {log.read(300).decode(errors='replace').strip()}; "
                           "a .gif needs no ffmpeg")


def _pictures(cut: Cut, quantities: Sequence[Quantity],
              snapshots: Sequence[Snapshot]) -> Iterator[Image.Image]:
    figure, panels = new_figure(1, len(quantities), panel_height(cut))
    artists = [draw_state(panel, cut, quantity, snapshots[0])
               for panel, quantity in zip(panels.flat, quantities)]
    for snapshot in snapshots:
        for artist, quantity in zip(artists, quantities):
            update = artist.set_ydata if cut.grid.dim == 1 else artist.set_data
            update(cut.values(snapshot, quantity))
        set_title(figure, cut.title(snapshot))
        figure.canvas.draw()
        figure.set_layout_engine("none")  # the panels stay where the first frame put them
        yield Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
