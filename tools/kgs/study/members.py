"""What the seeded families of runs under -tolerance are made of."""

import math
import random
import shlex
from collections.abc import Callable
from typing import Any, NamedTuple

Options = dict[str, Any]  # the keywords of a Solver


class Member(NamedTuple):
    kind: str
    name: str  # such as well-07 or well-2d-01
    options: Options

    def command(self) -> str:
        return "kgs " + " ".join(f"-{name} {shlex.quote(str(value))}"
                                 for name, value in self.options.items())


class Draw:
    """Numbers of three digits and formulas, which follow from a member's name alone."""

    def __init__(self, name: str, dim: int) -> None:
        self._next = random.Random(name).random  # the one method whose sequence Python keeps
        self.dim = dim

    def even(self, low: float, high: float) -> float:
        return short(low + (high - low) * self._next())

    def logarithmic(self, low: float, high: float) -> float:
        return short(low * (high / low) ** self._next())

    def one_of(self, *choices: Any) -> Any:
        return choices[int(len(choices) * self._next())]

    def modes(self, size: float, k: float) -> str:
        """Three waves whose numbers are low multiples of k, with amplitudes up to `size`."""
        def across() -> str:
            return f"+{self.one_of(0, 1, 1, 2) * k:g}*y" if self.dim == 2 else ""
        return "+".join(f"{self.even(0, size / n):g}*cos({n * k:g}*x{across()}"
                        f"+{self.even(0, 2 * math.pi):g})" for n in (1, 2, 3))

    def bump(self, height: float, centre: float, width: float) -> str:
        """A Gaussian, which in 2D lies on the first axis."""
        across = "-(y/2)^2" if self.dim == 2 else ""
        return f"{short(height):g}*exp(-((x{-centre:+g})/{width:g})^2{across})"

    def torus(self, periods: int, points: int, points_2d: int) -> Options:
        """A box of so many times 2π on each axis."""
        return {"grid": points if self.dim == 1 else f"{points_2d},{points_2d}",
                "length": f"{2 * periods}*pi"}

    def strip(self, length: int, points: int) -> Options:
        """A box around 0, which in 2D is 16 wide."""
        if self.dim == 1:
            return {"grid": points, "length": length, "origin": -length / 2}
        return {"grid": f"{points // 2},48", "length": f"{length},16",
                "origin": f"{-length / 2},-8"}


Kind = Callable[[Draw, float], Options]  # from c: the system, the initial state and t_end


def short(number: float) -> float:
    return float(f"{number:.3g}")


def members_of(kind: Kind, dim: int, count: int, speed: Callable[[Draw], float]) -> list[Member]:
    """Their tolerances are from 1e-4 to 1e-8."""
    label = kind.__name__.strip("_").replace("_", "-")
    members = []
    for index in range(count):
        name = f"{label}{'' if dim == 1 else f'-{dim}d'}-{index:02}"
        draw = Draw(name, dim)
        c, tolerance = speed(draw), draw.logarithmic(1e-8, 1e-4)
        members.append(Member(label, name, {"c": c, **kind(draw, c), "tolerance": tolerance}))
    return members
