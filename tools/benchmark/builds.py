"""This build's steps and memory over those of another, measured in turns."""

from dataclasses import replace
from pathlib import Path

from .bench import Bench, label, row, table
from .memory import library_bytes, options_for, peak_bytes
from .scaling import best_steps, grids

SCHEMES = ("filon2", "filon4", "lobatto7", "split6", "ua2")  # which 0.2.0 has too


def compare_steps(bench: Bench, other: Path) -> None:
    """The same program times both, with one libkgs or the other."""
    if "libkgs" not in bench.run(["ldd", bench.build / "bench_steps"]):
        raise SystemExit("bench_steps does not use the shared libkgs, so it cannot time another")
    loaders = [["env", f"LD_PRELOAD={build / 'libkgs.so.0'}"] for build in (bench.build, other)]
    table(f"A step, over one of {other} (best of 3 turns)", "grid", "ranks", *SCHEMES)
    for grid in grids(bench):
        for ranks in bench.ranks:
            turns = [[bench.steps(SCHEMES, grid, ranks, within=loader, share=0.25)
                      for loader in loaders] for _ in range(3)]
            ours, theirs = (best_steps(timings) for timings in zip(*turns))
            row(label(grid), ranks, *(f"{new / old:.2f}" for new, old in zip(ours, theirs)))


def compare_memory(bench: Bench, other: Path) -> None:
    grid = (32, 24, 20) if bench.quick else (128, 96, 80)
    table(f"Peak memory at {label(grid)} less a tiny run's, over that of {other}",
          "ranks", *SCHEMES)
    for ranks in bench.ranks:
        peaks = []
        for side in (bench, replace(bench, build=other)):
            tiny = library_bytes(side, ranks)
            peaks.append([peak_bytes(side, options_for(grid, scheme), ranks) - tiny
                          for scheme in SCHEMES])
        row(ranks, *(f"{new / old:.2f}" for new, old in zip(*peaks)))


def compare(bench: Bench) -> None:
    other = bench.other_build
    if other is None:
        return
    if not (other / "libkgs.so.0").is_file() or not (other / "kgs").is_file():
        raise SystemExit(f"{other} holds no kgs and libkgs.so.0; build them there")
    compare_steps(bench, other)
    compare_memory(bench, other)
