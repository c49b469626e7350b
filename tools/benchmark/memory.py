"""Bytes a grid point, measured and foretold."""

import math
import re

from .bench import Bench, Grid, grid_option, label, row, table

SCHEMES = ("filon2", "filon4", "lobatto7", "tuned6", "split6", "ua2")
AT_INFINITY = tuple(f"{scheme} -c inf -z_mass 1" for scheme in ("lobatto7", "tuned6"))


def options_for(grid: Grid, scheme: str) -> str:
    return f"{grid_option(grid)} -scheme {scheme} -t_end 0.02"


def peak_bytes(bench: Bench, options: str, ranks: int) -> float:
    """The sum of the ranks' peak resident sizes."""
    record = bench.scratch / "peaks"
    record.unlink(missing_ok=True)
    bench.run(["time", "-f", "%M", "-a", "-o", record, *bench.kgs(options)], ranks)
    return 1024.0 * sum(map(int, record.read_text().split()))


def foretold_bytes(bench: Bench, options: str, ranks: int) -> float:
    """The first rank's, which is the most, times the ranks."""
    [(figure, unit)] = re.findall(r"(\S+) (.)B per rank", bench.run(bench.kgs(
        f"{options} -dry_run {ranks}")))
    return ranks * float(figure) * {"M": 1e6, "G": 1e9}[unit]


def measured_grid(bench: Bench) -> Grid:
    return (32, 24, 20) if bench.quick else (256, 192, 160)


def library_bytes(bench: Bench, ranks: int) -> float:
    return peak_bytes(bench, "-grid 8,8,8 -steps 2", ranks)


def peaks(bench: Bench) -> None:
    grid = measured_grid(bench)
    table(f"Peak bytes a point at {label(grid)}, with diagnostics, snapshots and a checkpoint",
          "ranks", "scheme", "resident", "less a tiny run's", "-dry_run / resident")
    for ranks in bench.ranks:
        tiny, points = library_bytes(bench, ranks), math.prod(grid)
        for scheme in (*SCHEMES, *AT_INFINITY):
            peak = peak_bytes(bench, options_for(grid, scheme), ranks)
            row(ranks, scheme, f"{peak / points:.1f}", f"{(peak - tiny) / points:.1f}",
                f"{foretold_bytes(bench, options_for(grid, scheme), ranks) / peak:.2f}")
    on_a_cluster(bench)


def on_a_cluster(bench: Bench) -> None:
    table("Bytes a point by -dry_run, if every rank took as much as the first",
          "grid", "ranks", *SCHEMES)
    for grid, ranks in (((1024,) * 3, 512), ((32768,) * 2, 1024)):
        row(label(grid), ranks,
            *(f"{foretold_bytes(bench, options_for(grid, s), ranks) / math.prod(grid):.0f}"
              for s in SCHEMES))
