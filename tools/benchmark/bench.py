"""Runs programs for the benchmarks, and prints their tables."""

import math
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Optional, Sequence


class Timing(NamedTuple):
    """Seconds for a bare complex and real pair of transforms, and for a step of each case."""
    P: float
    R: float
    steps: list[float]


Grid = tuple[int, ...]


class Event(NamedTuple):
    calls: int
    seconds: float


@dataclass(frozen=True)
class Bench:
    build: Path
    scratch: Path
    quick: bool
    search: bool
    ranks: Sequence[int]  # of the parts that run on one and on two
    other_build: Optional[Path]

    @property
    def cache(self) -> Path:
        """What lasts between benchmarks: FFT plans, XMDS2's programs and the efforts found."""
        folder = self.build / "bench-cache"
        folder.mkdir(exist_ok=True)
        return folder

    def run(self, command: Sequence[object], ranks: int = 1, timeout: Optional[float] = None,
            code: int = 0, **variables: str) -> str:
        """The output of a command that exits with `code`."""
        launcher = ["mpirun", "-np", ranks] if ranks > 1 else []
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.cache), **variables}
        done = subprocess.run([str(word) for word in (*launcher, *command)], cwd=self.scratch,
                              env=environment, capture_output=True, text=True, timeout=timeout)
        if done.returncode != code:
            raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def steps(self, cases: Sequence[str], grid: Grid, ranks: int = 1, floor: bool = False,
              within: Sequence[object] = (), share: float = 1) -> Timing:
        """Runs steps.c for `share` of its usual rounds. Each case is a scheme, which options may
        follow. Without `floor`, P and R are infinite."""
        wisdom = self.cache / f"floor-{label(grid)}-{ranks}" if floor else "-"
        rounds = 2 if self.quick else min(100, max(2, 8e6 / math.prod(grid)))
        options = [f"{grid_option(grid)} {'' if '-c ' in case else '-c 10'} -scheme {case}"
                   for case in cases]
        P, R, *steps = map(float, self.run([*within, self.build / "bench_steps", wisdom,
                                            math.ceil(share * rounds), *options], ranks).split())
        return Timing(P, R, steps)

    def kgs(self, options: str) -> list[object]:
        return [self.build / "kgs", "-overwrite", *options.split()]

    def profile(self, options: str, ranks: int = 1) -> dict[str, Event]:
        """The events of -log_view."""
        log = self.run(self.kgs(f"{options} -log_view"), ranks)
        return {name: Event(int(calls), float(seconds))
                for name, calls, seconds in re.findall(r"^Kgs(\w+) +(\d+) \S+ (\S+)", log, re.M)}


def grid_option(grid: Grid) -> str:
    return "-grid " + ",".join(map(str, grid))


def label(grid: Grid) -> str:
    return f"{grid[0]}^{len(grid)}" if len(set(grid)) == 1 else "x".join(map(str, grid))


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell!s:>10}" for cell in cells) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
