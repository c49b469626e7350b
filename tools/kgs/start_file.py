"""The file in which `simulate` hands a state to the program.

It lies in the run's folder, where every rank sees it and run.opts can name it for good. Its name
comes from its content, so it replaces no other, and a resume with the same state finds it again.
"""

import hashlib
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from kgs.arrays import AXES, Array
from kgs.binding.solver import Solver
from kgs.errors import InputError, warn
from kgs.fields import STATE
from kgs.inheritance import inherited_words, refuse_other_starts
from kgs.keywords import as_number, as_words, read_options
from kgs.model import Model
from kgs.user_fields import as_array, as_parts, axis_names, coordinates_of

_FIELDS = (*STATE, "psi")


@contextmanager
def start_file(initial: object, folder: Path, options: Mapping[str, object]) -> Iterator[list[str]]:
    """Gives the words that start from `initial`. A refused run leaves nothing behind."""
    if initial is None:
        yield []
        return
    refuse_other_starts("initial", options)
    new = [place for place in (folder, *folder.parents) if not place.exists()]
    try:
        path, recorded = _write(initial, folder, options, new)
        yield [*inherited_words(recorded, options), *as_words({"init_file": path})]
    except InputError:
        for place in new:
            with suppress(OSError):
                if place.is_dir():
                    place.rmdir()
                else:
                    place.unlink()
        raise
    if options.get("overwrite") and not options.get("resume"):
        for other in folder.glob("initial_*.h5"):  # of the run that this one replaced
            if other.name != path.name and other.is_file() and other.name == _name_of(other):
                other.unlink()


def _write(initial: object, folder: Path, options: Mapping[str, object],
           new: list[Path]) -> tuple[Path, Mapping[str, str]]:
    """Gives the file and the state's own options, and puts the file before the `new` folders."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".kgs-", dir=folder) as scratch:
            draft = Path(scratch, "state.h5")
            recorded = _save(initial, draft, options)
            if not (path := folder.absolute() / _name_of(draft)).exists():
                new.insert(0, draft.rename(path))
            elif _name_of(path) != path.name:
                raise InputError(f"{path} was changed since kgs wrote it; move it away")
    except OSError as error:
        raise InputError(f"cannot write the initial state in {folder}: "
                         f"{error.strerror or error}") from None
    return path, recorded


def _name_of(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return f"initial_{digest.hexdigest()[:12]}.h5"


def _save(initial: Any, path: Path, options: Mapping[str, object]) -> Mapping[str, str]:
    if isinstance(initial, Solver):
        initial.save(path)
        return initial.options
    if not hasattr(initial, "keys"):
        raise InputError("initial must be a Solver, a Dataset, or a dict such as dict(psi=array), "
                         f"not {type(initial).__name__}; a file goes to init_file")
    is_dataset = hasattr(initial, "data_vars")
    fields = {name: initial[name] for name in _FIELDS if name in initial.keys()
              and initial[name] is not None and (not is_dataset or name in initial.data_vars)}
    if not fields or not is_dataset and set(initial) - set(_FIELDS):
        raise InputError(f"initial has {', '.join(map(str, initial)) or 'nothing'}, but the fields "
                         "are z, z_t, and psi or its parts psi_re and psi_im")
    if is_dataset and "step" in initial.coords and not initial.attrs and "c" not in options:
        warn("initial has lost its attributes, as arithmetic on a whole Dataset does, so the run "
             "has the default system; give c and the rest, or use .assign()")
    with h5py.File(path, "w") as file:
        _write_fields(file, fields, options)
        if is_dataset:
            file.attrs.update(_attributes(initial))
    return read_options(str(initial.attrs.get("options", ""))) if is_dataset else {}


def _write_fields(file: h5py.File, fields: Mapping[str, Any], options: Mapping[str, Any]) -> None:
    named = [axis for axis in AXES if any(axis in axis_names(field) for field in fields.values())]
    arrays = {name: as_array(name, field, named) for name, field in fields.items()}
    shape = _shape(arrays, options)
    stated = as_parts({name: arrays[name] for name in arrays if name in STATE[2:]}, shape)
    parts = as_parts({**dict.fromkeys(STATE, np.zeros(())), **arrays}, shape)
    if any(not np.array_equal(part, parts[name]) for name, part in stated.items()):
        raise InputError("psi differs from psi_re and psi_im; drop those that you did not change")
    for name, part in parts.items():
        file.create_dataset(name, data=part, track_times=False)
    for place, axis in enumerate(reversed(named)):
        found = [own[axis] for own in map(coordinates_of, fields.values()) if axis in own]
        if any(not np.array_equal(x, found[0]) for x in found):
            raise InputError(f"the fields of initial have different coordinates {axis}")
        if found:
            file.create_dataset(axis, data=as_array(axis, found[0], []), track_times=False)
            file[axis].make_scale(axis)
        for name in parts:
            file[name].dims[place].label = axis
            if found:
                file[name].dims[place].attach_scale(file[axis])


def _shape(arrays: Mapping[str, Array], options: Mapping[str, Any]) -> tuple[int, ...]:
    """The largest along each axis. One of length 1 in all of them takes that of the option grid."""
    dim = max(values.ndim for values in arrays.values())
    text = "".join(as_words({"grid": options.get("grid")})).removeprefix("-grid=")
    grid = [int(n) for n in re.split("[,x]", text)][::-1] if re.fullmatch(
        r"\d+([,x] *\d+)*", text) else []
    if not dim and not grid:
        raise InputError("initial holds only numbers; give an array, or the option grid")
    shape = [max(sizes) for sizes in zip(*(values.shape for values in arrays.values()
                                           if values.ndim == dim))] or grid
    return tuple(own if own != 1 or len(grid) != len(shape) else grid[axis]
                 for axis, own in enumerate(shape))


def _attributes(dataset: Any) -> dict[str, Any]:
    """Those that -init_file would take from the dataset's own netCDF file."""
    known = (*vars(Model(1, 1)), "length", "origin", "t")
    found = {name: value for name, value in dataset.attrs.items() if name in known}
    for name, attribute in (("c", "c"), ("dispersion", "dispersion"), ("t", "t"), ("time", "t")):
        if name in dataset.variables:
            found[attribute] = as_number(name, dataset[name].squeeze())
    return found
