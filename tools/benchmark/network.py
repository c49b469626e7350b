"""A filon4 step on two pretend nodes, whose link has a limited rate."""

import math
import os
from pathlib import Path
from typing import Optional

from .bench import Bench, Grid, label, row, table

NODES = Path(__file__).parents[2] / "tests" / "rigs" / "nodes.sh"
ARRAYS = 20  # that a step exchanges


def step_seconds(bench: Bench, grid: Grid, exchange: str, wire: Optional[float]) -> float:
    """With `wire`, the link takes that many seconds for what a node sends in a step, which is half
    of its half of each half spectrum."""
    bits = ARRAYS * 128 * (grid[0] // 2 + 1) * math.prod(grid[1:]) / 4
    rate = ["--rate", f"{bits / wire:.0f}bit"] if wire else []
    return min(bench.steps([f"filon4 -exchange {exchange}"], grid,
                           within=[NODES, 2, 1, *rate, "--"]).steps[0] for _ in range(2))


def overlap(bench: Bench) -> None:
    if os.geteuid() != 0:
        print("\nThe network is left out, as pretend nodes need root.")
        return
    grid = (32 if bench.quick else 128,) * 3
    table(f"Milliseconds for a filon4 step at {label(grid)} on two pretend nodes",
          "-exchange", "unlimited", "wire", "step", "over the larger", "over the sum")
    for exchange in ("fftw", "overlap"):
        for share in (0.5, 1, 3):
            unlimited = step_seconds(bench, grid, exchange, None)
            wire = share * unlimited
            step = step_seconds(bench, grid, exchange, wire)
            row(exchange, *(f"{1e3 * seconds:.0f}" for seconds in (unlimited, wire, step)),
                f"{step / max(unlimited, wire):.2f}", f"{step / (unlimited + wire):.2f}")
