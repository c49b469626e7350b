"""The options that a state hands on to the solver or the run that goes on from it.

-init_file takes the grid, the time and the model from the state's file. These are the others.
"""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kgs.errors import InputError
from kgs.keywords import as_number, as_path, as_words, read_options

_OF_SYSTEM = ("damping_psi", "damping_z", "absorb", "absorb_rate", "dealias")
_OF_FORMULAS = ("define", "potential")  # so that each constant still follows those that it names
_OF_STEPPING = ("scheme", "filter", "dt", "tolerance")
_STEP = {"dt", "steps", "tolerance"}
_DEFAULT_SCHEME = "filon4"


def start_from_run(path: object, time: float | None,
                   options: Mapping[str, object]) -> tuple[list[str], str]:
    """The words that start from a run, and a warning or ""."""
    from kgs.run import find_run  # only here, so that a solver needs no h5py
    refuse_other_starts("the run", options)
    run = find_run(as_path(path))
    snapshot = run.snapshots[-1] if time is None else run.stated_at(as_number("time", time))
    recorded, caution = read_options(snapshot.options), ""
    t_end = float(recorded.get("t_end", snapshot.t))
    if time is None and run.path.is_dir() and snapshot.t < t_end and not snapshot.is_at(t_end):
        caution = (f"{path} has not reached t_end = {t_end:g}, so this is its last snapshot, at "
                   f"t = {snapshot.t:g}; resume the run to get its end")
    return [*inherited_words(recorded, options), *as_words({"init_file": snapshot.path})], caution


def refuse_other_starts(start: str, options: Mapping[str, object]) -> None:
    for name in ("init", "init_file", "init_waves", "init_ground"):
        if options.get(name) is not None:
            raise InputError(f"{start} and {name} both give the first state; drop {name}")


def inherited_words(recorded: Mapping[str, str], given: Mapping[str, object]) -> list[str]:
    """Those of the `recorded` options that the user has not `given`, and to go before them."""
    named = {name.lower() for name, value in given.items() if value is not None}
    named |= _names_in_file(given.get("options_file"))
    if named & _STEP:
        named |= _STEP
    if "absorb" in named and not re.search("[1-9a-z]", str(given.get("absorb", 1))):
        named.add("absorb_rate")
    if recorded.get("scheme") == _DEFAULT_SCHEME and "tolerance" not in recorded:
        named.add("scheme")  # a run records it unasked, and it would bind a later tolerance
    named.discard("define")  # a second one keeps the constants that it does not name
    return as_words({name: recorded.get(name) for name in _OF_SYSTEM + _OF_FORMULAS + _OF_STEPPING
                     if name not in named})


def _names_in_file(path: object) -> set[str]:
    """A word would win over the user's options file, so none may name what that does."""
    if not isinstance(path, (str, os.PathLike)):
        return set()
    with suppress(OSError):  # which kgs will report
        text = Path(path).expanduser().read_bytes().replace(b"\0", b"").decode(errors="replace")
        text = re.sub("#.*", "", text).lower()
        return set(re.findall(r"(?<![\w)])[-–]([a-z]\w*)", text))
    return set()
