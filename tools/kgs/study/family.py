"""A seeded family of long runs in 1D, and what becomes of their energy."""

import math
import random
from typing import NamedTuple

from kgs.run import drift
from kgs.study.lab import Lab
from kgs.study.problems import strong_datum

T_END = 400
WRECKED = 0.1  # the relative drift of energy past which a run is lost


class LongRun(NamedTuple):
    datum: str
    c: float
    scale: float  # of the strong datum
    dt: float

    def options(self) -> list[object]:
        soliton = ["-init", "soliton", "-length", 40, "-origin", -20, "-grid", 1024]
        strong = [*strong_datum(self.scale), "-grid", 256]
        return [*(soliton if self.datum == "soliton" else strong),
                "-c", self.c, "-dt", self.dt, "-t_end", T_END]

    def energy_drift(self, lab: Lab, scheme: str) -> float:
        """The largest of the run. `scheme` may have options after its name."""
        table = lab.follow(*self.options(), "-scheme", *scheme.split())
        return float(drift(table["energy"]).max()) if table["t"][-1] == T_END else math.inf


def family(count: int = 48) -> list[LongRun]:
    """Solitons at c = 2 to 4, in turn with the strong datum at c = 2 to 80, even in log c."""
    draw = random.Random(1).random  # the one method whose sequence Python promises to keep
    runs = []
    for index in range(count):
        place, scale, dt = draw(), round(0.6 + 0.2 * draw(), 3), round(0.02 + 0.03 * draw(), 4)
        runs.append(LongRun("strong", round(2 * 40 ** place, 2), scale, dt) if index % 2
                    else LongRun("soliton", round(2 + 2 * place, 2), 1, dt))
    return runs
