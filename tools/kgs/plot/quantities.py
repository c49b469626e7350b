"""The real quantities that can be drawn."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kgs.arrays import Array


class Quantity(NamedTuple):
    label: str
    field: str  # what is read, and what a spectrum shows
    derive: Callable[[Array], Array]
    scale: str  # "size" starts at 0, "signed" is centred on 0, "angle" is −π to π


FIELD_LABELS = {"psi": "ψ", "psi_re": "Re ψ", "psi_im": "Im ψ", "z": "z", "z_t": "∂z/∂t"}

QUANTITIES = {
    "psi_abs": Quantity("|ψ|", "psi", np.abs, "size"),
    "density": Quantity("|ψ|²", "psi", lambda psi: abs(psi) ** 2, "size"),
    "psi_arg": Quantity("arg ψ", "psi", np.angle, "angle"),
    **{name: Quantity(FIELD_LABELS[name], name, np.asarray, "signed")
       for name in ("psi_re", "psi_im", "z", "z_t")},
}
