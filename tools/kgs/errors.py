"""How a tool ends badly, or warns. Each carries one line that names the cause and the mend."""

import sys
import warnings
from types import FrameType


class InputError(ValueError):
    """The user's options or files cannot be used. Commands exit with 2."""


class RunError(RuntimeError):
    """The kgs program or library failed on the way. Commands exit with 1."""


class KgsWarning(UserWarning):
    """A result may not be what was meant, as with a step too long or a grid too coarse."""


def warn(message: str) -> None:
    """Points at the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("kgs", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, KgsWarning, level)
