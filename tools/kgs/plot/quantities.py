"""The real quantities that can be drawn."""

from collections.abc import Sequence
from typing import NamedTuple

from kgs.errors import InputError
from kgs.snapshot import Snapshot


class Quantity(NamedTuple):
    name: str
    label: str
    field: str  # what a spectrum shows
    scale: str  # "size" starts at 0, "signed" is centred on 0, "angle" is −π to π


FIELD_LABELS = {"psi": "ψ", "psi_re": "Re ψ", "psi_im": "Im ψ", "z": "z", "z_t": "∂z/∂t"}

QUANTITIES = {quantity.name: quantity for quantity in (
    Quantity("psi_abs", "|ψ|", "psi", "size"),
    Quantity("density", "|ψ|²", "psi", "size"),
    Quantity("psi_arg", "arg ψ", "psi", "angle"),
    *(Quantity(name, FIELD_LABELS[name], name, "signed")
      for name in ("psi_re", "psi_im", "z", "z_t")))}


def choose_quantities(names: Sequence[str], snapshot: Snapshot) -> list[Quantity]:
    """Those named. Else |ψ| and z of a whole state, or the fields that a view was asked to hold."""
    if lacking := [name for name in names if not snapshot.offers(name)]:
        raise InputError(f"--field {lacking[0]}: the view {snapshot.view} holds only "
                         f"{', '.join(snapshot.fields)}")
    is_whole = all(snapshot.offers(name) for name in ("psi_re", "psi_im", "z"))
    usual = ("psi_abs", "z") if is_whole else snapshot.fields
    return [QUANTITIES[name] for name in dict.fromkeys(names or usual)]
