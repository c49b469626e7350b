"""One line that says how far a long call has come, in a terminal or a notebook."""

from __future__ import annotations

import multiprocessing
import os
import sys
import time

from kgs.errors import InputError

_PATIENCE, _PERIOD = 1.0, 0.2  # seconds before the line first shows, and between changes
_BAR, _COLUMNS = 20, 79


class Progress:
    """`wanted` is True, False, or None to show it where somebody watches. It goes at the end.

    A carriage return and blanks are all that both a terminal and Jupyter understand.
    """

    def __init__(self, wanted: bool | None) -> None:
        if not isinstance(wanted, bool | None):
            raise InputError(f"progress must be True, False or None, not {wanted!r}")
        self._stream = sys.stdout if _is_notebook() else sys.stderr  # which Jupyter paints red
        self._is_on = _is_watched() if wanted is None else wanted
        self._due = time.monotonic() + (0 if wanted else _PATIENCE)
        self._width = 0

    def is_due(self) -> bool:
        return self._is_on and time.monotonic() >= self._due

    def show(self, share: float, state: str) -> None:
        if self.is_due():
            self.say(f"[{'#' * int(_BAR * share):{_BAR}}] {int(100 * share):3}%  {state}")

    def say(self, line: str) -> None:
        if self._is_on:
            self._write(f"\r{line[:_COLUMNS]:{self._width}}")
            self._due, self._width = time.monotonic() + _PERIOD, len(line[:_COLUMNS])

    def clear(self) -> None:
        if self._width:
            self._write(f"\r{'':{self._width}}\r")
        self._width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def _write(self, text: str) -> None:
        try:
            print(text, end="", file=self._stream, flush=True)
        except (OSError, ValueError):  # a closed terminal is no reason to stop
            self._is_on = False


def show_duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _is_notebook() -> bool:
    return type(sys.stdout).__module__.startswith("ipykernel")


def _is_watched() -> bool:
    """The workers of a pool would all write on one line."""
    if os.environ.get("KGS_PROGRESS") == "0" or multiprocessing.parent_process():
        return False
    return _is_notebook() or bool(sys.stderr and sys.stderr.isatty())
