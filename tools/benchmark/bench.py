"""Runs programs for the benchmarks, and prints their tables."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Optional, Sequence


class Event(NamedTuple):
    calls: int
    seconds: float


@dataclass(frozen=True)
class Bench:
    build: Path
    scratch: Path
    quick: bool

    def run(self, command: Sequence[object], ranks: int = 1, timeout: Optional[float] = None,
            **variables: str) -> str:
        """The output of a command that succeeds. Measured FFT plans last between benchmarks."""
        launcher = ["mpirun", "--oversubscribe", "-np", ranks] if ranks > 1 else []
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.build / "bench-cache"), **variables}
        done = subprocess.run([str(word) for word in (*launcher, *command)], cwd=self.scratch,
                              env=environment, capture_output=True, text=True, timeout=timeout)
        if done.returncode != 0:
            raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def kgs(self, options: str) -> list[object]:
        return [self.build / "kgs", "-overwrite", *options.split()]

    def profile(self, options: str, ranks: int = 1) -> dict[str, Event]:
        """The events of -log_view."""
        log = self.run(self.kgs(f"{options} -log_view"), ranks)
        return {name: Event(int(calls), float(seconds))
                for name, calls, seconds in re.findall(r"^Kgs(\w+) +(\d+) \S+ (\S+)", log, re.M)}


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell!s:>10}" for cell in cells) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))
