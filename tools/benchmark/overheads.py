"""What a run costs besides its steps."""

import os
import statistics
import tempfile
import time
from typing import Sequence

from .bench import Bench, row, table


def plain_write_seconds(bench: Bench, data: bytes) -> float:
    started = time.perf_counter()
    with open(bench.scratch / "plain", "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    seconds = time.perf_counter() - started
    (bench.scratch / "plain").unlink()
    return seconds


def output(bench: Bench) -> None:
    n = 32 if bench.quick else 256
    table(f"MB/s written at {n}^3, and in brackets over a plain write with fsync (best of 3)",
          "ranks", "plain", "snapshot", "checkpoint")
    data = os.urandom(32 * n * n) * n
    for ranks in (1, 2):
        plain = snapshot = checkpoint = 0.0
        for _ in range(3):
            plain = max(plain, len(data) / plain_write_seconds(bench, data))
            events = bench.profile(f"-grid {n},{n},{n} -scheme limit -t_end 0", ranks)
            snapshot = max(snapshot, len(data) / events["SnapshotIO"].seconds)
            checkpoint = max(checkpoint, len(data) / events["CheckpointIO"].seconds)
        row(ranks, f"{plain / 1e6:.0f}",
            *(f"{rate / 1e6:.0f} ({rate / plain:.2f})" for rate in (snapshot, checkpoint)))


def diagnostics(bench: Bench) -> None:
    table("Default diagnostics in a filon4 run of 2000 steps", "grid", "share")
    for grid in ("32,32",) if bench.quick else ("256", "256,256", "64,64,64"):
        events = bench.profile(f"-grid {grid} -steps 2000")
        seconds = events["Diagnostics"].seconds
        row(grid, f"{seconds / (seconds + events['Step'].seconds):.1%}")


def launch_seconds(bench: Bench, command: Sequence[object]) -> float:
    with tempfile.TemporaryDirectory(dir=bench.scratch) as empty_cache:
        started = time.perf_counter()
        bench.run(command, XDG_CACHE_HOME=empty_cache)
        return time.perf_counter() - started


def start(bench: Bench) -> None:
    table("Seconds for 256 points and 100 steps with no cached plans, beside an empty PETSc "
          "program (median of 9)", "launcher", "kgs", "empty", "ratio")
    for launcher in map(str.split, ("", "mpirun -np 1")):
        commands = [*launcher, *bench.kgs("")], [*launcher, bench.build / "bench_empty"]
        rounds = [[launch_seconds(bench, command) for command in commands]
                  for _ in range(1 if bench.quick else 9)]
        ours, empty = (statistics.median(times) for times in zip(*rounds))
        row(" ".join(launcher) or "none", f"{ours:.3f}", f"{empty:.3f}", f"{ours / empty:.2f}")
