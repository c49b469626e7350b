"""The equations that are solved, and the symbols of a mode with K = |k|².

    c⁻² z_tt + (−Δ)^r z + m² z = (g − g′Δ)|ψ|²
    i ψ_t − α (−Δ)^s ψ + (z − V − β|ψ|²) ψ = 0
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from kgs.arrays import Array


@dataclass(frozen=True)
class Model:
    """Each member has the name of its option, which is also that of a snapshot's attribute."""

    c: float  # may be infinite
    z_mass: float  # m
    dispersion: float = 0.5  # α
    coupling: float = 1.0  # g
    coupling_gradient: float = 0.0  # g′
    cubic: float = 0.0  # β
    power_z: float = 1.0  # r
    power_psi: float = 1.0  # s
    isolated: bool = False
    potential: str = ""  # V as a formula,
    define: str = ""  # and the constants that it may name

    @staticmethod
    def of(values: Mapping[str, Any]) -> Model:
        """From attributes, or from recorded options. What is absent has the paper's value."""
        c = float(values["c"])
        given: dict[str, Any] = {"z_mass": c if math.isfinite(c) else 1.0}
        for member in fields(Model):
            if (value := values.get(member.name)) is not None:
                given[member.name] = _READERS[str(member.type)](value)
        if given.get("potential", "") in ("", "0"):
            given.update(potential="", define="")
        return Model(**given)

    def changes(self) -> dict[str, Any]:
        """The members in which it departs from the paper's system, which has any c and α."""
        paper = vars(Model(self.c, self.c, self.dispersion))
        return {name: value for name, value in vars(self).items() if value != paper[name]}

    def attributes(self) -> dict[str, Any]:
        """As a snapshot has them: all, unless it is the paper's system. netCDF has no bool."""
        if not self.changes():
            return {"c": self.c, "dispersion": self.dispersion}
        values = {**vars(self), "isolated": int(self.isolated), "potential": self.potential or "0"}
        return {name: value for name, value in values.items() if value != ""}

    def show(self) -> str:
        """As in "c = inf, z_mass = 0, isolated"."""
        return ", ".join(name if value is True else
                         f"{name} = {value if isinstance(value, str) else format(value, 'g')}"
                         for name, value in {"c": self.c, **self.changes()}.items())

    def difference_in_u(self, other: Model) -> str | None:
        """A member by which the two have different Ω, and so mean different things by u."""
        return next((name for name in ("c", "z_mass", "power_z") if not math.isclose(
            getattr(self, name), getattr(other, name), rel_tol=1e-14)), None)

    @property
    def z_evolves(self) -> bool:
        """At c = ∞ it follows |ψ|² at once, and the state is ψ alone."""
        return math.isfinite(self.c)

    @property
    def depends_on_time(self) -> bool:
        return bool(re.search(r"\bt\b", self.potential, re.IGNORECASE))

    @property
    def carrier(self) -> float:
        """The frequency cm of a uniform z, or 0 if z has no motion of its own."""
        return self.c * self.z_mass if self.z_evolves else 0.0

    @property
    def carrier_name(self) -> str:
        return "c^2" if self.z_mass == self.c else "c m"

    def kinetic(self, K: Array) -> Array:
        """T = αK^s, the frequency of a free mode of ψ."""
        return self.dispersion * K ** self.power_psi

    def frequency(self, K: Array) -> Array:
        """Ω = c√(m² + K^r), that of a free mode of z."""
        if not self.z_evolves:
            return np.full(np.shape(K), math.inf)
        return np.asarray(self.c * np.sqrt(self._stiffness(K)))

    def response(self, K: Array) -> Array:
        """R = (g + g′K)/(m² + K^r), the steady ẑ of a unit of |ψ|² in a periodic box."""
        return _quotient(self.coupling + self.coupling_gradient * K, self._stiffness(K))

    def u_hat(self, z_hat: Array, z_t_hat: Array, K: Array) -> Array:
        """Of u = z − iΩ⁻¹z_t, which is z at c = ∞."""
        return np.asarray(z_hat - 1j * _quotient(z_t_hat, self.frequency(K)))

    def _stiffness(self, K: Array) -> Array:
        return self.z_mass ** 2 + K ** self.power_z


def _quotient(numerator: Array, denominator: Array) -> Array:
    """0 in the one mode that has no stiffness: with m = 0, the mean of z is held at 0."""
    return np.asarray(numerator / np.where(denominator == 0, math.inf, denominator))


def as_text(value: object) -> str:
    """An attribute, which h5py gives as bytes if it has a fixed length."""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


_READERS: dict[str, Any] = {"float": float, "str": as_text,
                            "bool": lambda value: as_text(value).lower() not in ("0", "false")}
