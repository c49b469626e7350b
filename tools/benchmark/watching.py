"""What views and series cost."""

import re
import sys
from pathlib import Path

from .bench import Bench, row, table

_SECONDS = {"µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60}

_OPEN = ("import time, kgs, kgs.dataset; started = time.perf_counter(); "
         "kgs.open_run('kgs-run', view='v'); print(time.perf_counter() - started)")


def phases(log: str) -> dict[str, float]:
    """The seconds of the closing line."""
    return {name: float(number) * _SECONDS[unit] for name, number, unit in re.findall(
        r"(start|steps|output|checkpoints) ([\d.]+) (\w+) \(\d+%\)", log)}


def running_seconds(bench: Bench, options: str, ranks: int) -> float:
    """All that follows the start."""
    spent = phases(bench.run(bench.kgs(options), ranks))
    return spent["steps"] + spent["output"] + spent["checkpoints"]


def overheads(bench: Bench) -> None:
    table("A filon4 run with reduced output, over the same run without, both less their start "
          "(best of 3; targets: under 1.1 for the slice, at most 2.5 for the probe)",
          "grid", "ranks", "output", "without", "with", "ratio")
    n, steps = (32, 2000) if bench.quick else (128, 100000)
    volume = f"-grid {n},{n},{n} -steps 50 -diagnostics_every 1"
    cases = [(volume, ranks, "a slice every tenth step", "-views x3=0,every=0.2")
             for ranks in (1, 2)]
    cases.append((f"-grid 256 -t_end 100 -steps {steps}", 1, "a probe at every step", "-probes 1"))
    for options, ranks, name, output in cases:
        rounds = [[running_seconds(bench, f"{options} {more}", ranks) for more in ("", output)]
                  for _ in range(1 if bench.quick else 3)]
        without, with_it = (min(both[case] for both in rounds) for case in (0, 1))
        row(options.split()[1], ranks, name, f"{without:.3g} s", f"{with_it:.3g} s",
            f"{with_it / without:.2f}")


def frames(bench: Bench) -> None:
    table("Microseconds for each frame of a line of 64 points (target: the same for any count)",
          "frames", "to write", "to resume", "to open")
    for count in (20, 200) if bench.quick else (2000, 20000):
        options = f"-grid 64 -dt 0.01 -t_end {count} -fft_plan estimate -output kgs-run"
        writing, resuming = [], []
        for views in ("", "-views v:every=0.01"):
            spent = phases(bench.run(bench.kgs(f"{options} {views} -stop_after {count}"), code=75))
            writing.append(spent["output"] + spent["checkpoints"])
            resuming.append(min(resume_seconds(bench) for _ in range(3)))
        tools = str(Path(__file__).resolve().parent.parent)
        opening = min(float(bench.run([sys.executable, "-c", _OPEN], PYTHONPATH=tools))
                      for _ in range(3))
        row(count, *(f"{1e6 * seconds / count:.0f}" for seconds in (
            writing[1] - writing[0], resuming[1] - resuming[0], opening)))


def resume_seconds(bench: Bench) -> float:
    return phases(bench.run(bench.kgs("-resume -stop_after 1"), code=75))["start"]
