"""Python's keywords as the words of kgs's command line."""

import numbers
import os
from collections.abc import Mapping

import numpy as np

from kgs.errors import InputError


def as_words(options: Mapping[str, object]) -> list[str]:
    """grid=(8, 6) is -grid=8,6, and probes=[(0, 0), (1, 2)] is -probes=0,0;1,2. None is left out.

    Name and value make one word, so that no value is ever taken for an option.
    """
    words = [f"-{name}={_as_text(name, value, 2)}"
             for name, value in options.items() if value is not None]
    for word in words:
        _check_encoding(word)
    return words


def _as_text(name: str, value: object, depth: int) -> str:
    """`depth` is how many levels of sequences the value may still have."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2 ** 63:
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(as_number(name, value))
    if isinstance(value, (list, tuple)) and depth > 0:
        is_nested = any(isinstance(entry, (list, tuple, np.ndarray)) for entry in value)
        return (";" if is_nested else ",").join(_as_text(name, entry, depth - 1) for entry in value)
    raise InputError(f"{name} takes a real number, text or a sequence of them, not "
                     f"{type(value).__name__}")


def as_number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise InputError(f"{name} must be a real number, not {type(value).__name__}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large") from None


def _check_encoding(word: str) -> None:
    try:
        if b"\0" not in os.fsencode(word):
            return
    except UnicodeEncodeError:
        pass
    raise InputError(f"{word[1:80]!r} holds a character that no option can take")
