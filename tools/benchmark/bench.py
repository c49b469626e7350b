"""Runs programs for the benchmarks, and prints their tables."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Optional, Sequence


class Timing(NamedTuple):
    """Seconds for a step, and for a bare complex and real pair of transforms."""
    step: float
    P: float
    R: float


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

    @property
    def cache(self) -> Path:
        """What lasts between benchmarks: FFT plans, XMDS2's programs and the efforts found."""
        folder = self.build / "bench-cache"
        folder.mkdir(exist_ok=True)
        return folder

    def run(self, command: Sequence[object], ranks: int = 1, timeout: Optional[float] = None,
            code: int = 0, **variables: str) -> str:
        """The output of a command that exits with `code`."""
        launcher = ["mpirun", "--oversubscribe", "-np", ranks] if ranks > 1 else []
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.cache), **variables}
        done = subprocess.run([str(word) for word in (*launcher, *command)], cwd=self.scratch,
                              env=environment, capture_output=True, text=True, timeout=timeout)
        if done.returncode != code:
            raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def steps(self, schemes: Sequence[str], grid: Grid, ranks: int = 1, threads: int = 1,
              exchange: str = "auto", floor: bool = False,
              within: Sequence[object] = ()) -> list[Timing]:
        """Runs steps.c. Without `floor`, P and R are infinite."""
        wisdom = self.cache / f"floor-{label(grid)}-{ranks}" if floor else "-"
        lines = self.run([*within, self.build / "bench_steps", wisdom, threads, exchange,
                          ",".join(schemes), *grid], ranks).splitlines()
        return [Timing(*map(float, line.split()[1:])) for line in lines]

    def kgs(self, options: str) -> list[object]:
        return [self.build / "kgs", "-overwrite", *options.split()]

    def profile(self, options: str, ranks: int = 1) -> dict[str, Event]:
        """The events of -log_view."""
        log = self.run(self.kgs(f"{options} -log_view"), ranks)
        return {name: Event(int(calls), float(seconds))
                for name, calls, seconds in re.findall(r"^Kgs(\w+) +(\d+) \S+ (\S+)", log, re.M)}


def label(grid: Grid) -> str:
    return f"{grid[0]}^{len(grid)}" if len(set(grid)) == 1 else "x".join(map(str, grid))


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell!s:>10}" for cell in cells) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
