"""Time and memory against the size of the grid."""

import math
import re

from .bench import Bench, row, table

SCHEMES = ("filon2", "filon4", "ua1", "ua2", "strang")


def grids(bench: Bench) -> list[tuple[int, ...]]:
    n = 16 if bench.quick else 128
    return [(8 * n, 8 * n), (n, n, n), (2 * n, 2 * n, 2 * n)]


def label(grid: tuple[int, ...]) -> str:
    return f"{grid[0]}^{len(grid)}"


def floor(scheme: str, dim: int, P: float, R: float) -> float:
    return {"filon4": (2 + dim) * P + 2 * R, "ua1": 2.5 * P, "ua2": 10 * P}.get(scheme, P + R)


def steps(bench: Bench) -> None:
    table("Milliseconds a step, and in brackets over its floor of bare FFTW-MPI transforms "
          "(target: at most 1.25)", "grid", "ranks", "P", "R", *SCHEMES)
    (bench.build / "bench-cache").mkdir(exist_ok=True)
    ratios = {}
    for grid in grids(bench):
        for ranks in (1, 2):
            wisdom = bench.build / "bench-cache" / f"floor-{label(grid)}-{ranks}"
            lines = bench.run([bench.build / "bench_steps", wisdom, 1, *grid], ranks).splitlines()
            times = {name: [1e3 * float(t) for t in rest] for name, *rest in map(str.split, lines)}
            ratios[grid, ranks] = [times[s][0] / floor(s, len(grid), *times[s][1:])
                                   for s in SCHEMES]
            row(label(grid), ranks, *(f"{min(t[i] for t in times.values()):.3g}" for i in (1, 2)),
                *(f"{times[s][0]:.4g} ({r:.2f})" for s, r in zip(SCHEMES, ratios[grid, ranks])))
    _, small, large = grids(bench)
    table(f"Growth of a step from {label(small)} to {label(large)}, over that of its floor "
          "(target: at most 1)", "ranks", *SCHEMES)
    for ranks in (1, 2):
        row(ranks, *(f"{b / a:.2f}" for a, b in zip(ratios[small, ranks], ratios[large, ranks])))


def peak_bytes(bench: Bench, options: str, ranks: int) -> float:
    """The sum of the ranks' peak resident sizes."""
    record = bench.scratch / "peaks"
    record.unlink(missing_ok=True)
    bench.run(["/usr/bin/time", "-f", "%M", "-a", "-o", record, *bench.kgs(options)], ranks)
    return 1024.0 * sum(map(int, record.read_text().split()))


def foretold_bytes(bench: Bench, options: str, ranks: int) -> float:
    [(figure, unit)] = re.findall(r"(\S+) (.)B in all", bench.run(bench.kgs(
        f"{options} -dry_run {ranks}")))
    return float(figure) * {"M": 1e6, "G": 1e9}[unit]


def memory(bench: Bench) -> None:
    table("Peak bytes a grid point, with diagnostics, snapshots and a checkpoint (targets: filon2 "
          "128, filon4 176, ua2 320)", "grid", "ranks", "scheme", "resident", "less a tiny run's",
          "-dry_run / resident")
    for grid in grids(bench)[1:]:
        for ranks in (1, 2):
            tiny = peak_bytes(bench, "-grid 8,8,8 -steps 2", ranks)
            for scheme in ("filon2", "filon4", "ua2"):
                options = f"-grid {','.join(map(str, grid))} -scheme {scheme} -t_end 0.02"
                peak, points = peak_bytes(bench, options, ranks), math.prod(grid)
                row(label(grid), ranks, scheme, f"{peak / points:.0f}",
                    f"{(peak - tiny) / points:.0f}",
                    f"{foretold_bytes(bench, options, ranks) / peak:.2f}")
