"""Python's keywords as the words of kgs's command line, and recorded options as keywords."""

import numbers
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from kgs.errors import InputError

# The options whose value is a list of entries. In the first two, an entry is key=value words.
_KEYED = ("init_waves", "views")
_LISTS = (*_KEYED, "probes", "integrals", "define")
_SEQUENCES = (list, tuple, np.ndarray)


def as_words(options: Mapping[str, object]) -> list[str]:
    """grid=(8, 6) is -grid=8,6, and probes=[(0, 0), (1, 2)] is -probes=0,0;1,2. None is left out.

    Name and value make one word, so that no value is ever taken for an option.
    """
    options = {**options, "probes": _one_point(options)} if "probes" in options else options
    words = [f"-{name}={_as_list(name, value) if name in _LISTS else _as_text(name, value)}"
             for name, value in options.items() if value is not None]
    for word in words:
        _check_encoding(word)
    return words


def read_options(record: str) -> dict[str, str]:
    """The options in the text of run.opts, or of a snapshot's attribute, without their dashes."""
    return {name: _unquoted(text) for name, text in re.findall(r"^-(\w+) (.*)$", record, re.M)}


def _unquoted(text: str) -> str:
    if not text.startswith('"'):
        return text
    return os.fsdecode(re.sub(rb"\\x(..)|\\(.)", lambda escape: escape[2] or bytes.fromhex(
        escape[1].decode()), os.fsencode(text[1:-1])))


def _one_point(options: Mapping[str, object]) -> object:
    """probes=("pi", "pi") beside a grid of two axes can only be one point."""
    probes, grid = options["probes"], options.get("grid")
    axes = 1 if grid is None else len(re.split(r",|(?<=\d)x", _as_text("grid", grid)))
    if (isinstance(probes, (list, tuple)) and len(probes) == axes
            and all(isinstance(part, str) and "," not in part for part in probes)):
        return ",".join(probes)
    return probes


def _as_list(name: str, value: Any) -> str:
    """Each string, dict or sequence in a sequence is an entry. A sequence with numbers is one."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, _SEQUENCES) and not any(isinstance(one, numbers.Number) for one in value):
        return ";".join(_as_entries(name, entry) for entry in value)
    return _as_entries(name, value)


def _as_entries(name: str, value: object) -> str:
    """A dict is the keys of one entry, or else gives entries by their names."""
    if not isinstance(value, Mapping):
        return _as_text(name, value)
    given = {key: part for key, part in value.items() if part is not None}
    if name in _KEYED and not any(isinstance(part, Mapping) or isinstance(part, str) and "=" in part
                                  for part in given.values()):
        title = f"{given.pop('name')}: " if "name" in given else ""
        return title + " ".join(f"{key}={_as_text(name, part)}" for key, part in given.items())
    mark = "=" if name == "define" else ": "
    return ";".join(f"{key}{mark}{_as_entries(name, part)}" for key, part in given.items())


def _as_text(name: str, value: object, may_be_vector: bool = True) -> str:
    if isinstance(value, np.ndarray) or getattr(value, "ndim", None) == 0:  # as from xarray
        value = np.asarray(value).tolist()
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2 ** 63:
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(as_number(name, value))
    if isinstance(value, (list, tuple)) and may_be_vector:
        return ",".join(_as_text(name, part, False) for part in value)
    raise InputError(f"{name} takes a real number, text or a sequence of them, not "
                     f"{type(value).__name__}")


def as_number(name: str, value: object) -> float:
    if getattr(value, "ndim", None) == 0:
        value = np.asarray(value).item()
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise InputError(f"{name} must be a real number, not {type(value).__name__}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large") from None


def as_path(path: object) -> str:
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"a file or folder must be a path, not {type(path).__name__}")
    _check_encoding(f" {os.fsdecode(path)}")
    return os.fsdecode(path)


def _check_encoding(word: str) -> None:
    try:
        if b"\0" not in os.fsencode(word):
            return
    except UnicodeEncodeError:
        pass
    raise InputError(f"{word[1:80]!r} holds a character that no option can take")
