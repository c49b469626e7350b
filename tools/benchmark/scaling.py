"""The time of a step, against its transforms and on threads."""

from .bench import Bench, Grid, Timing, label, row, table

SCHEMES = ("filon2", "filon4", "lobatto7", "split6", "ua1", "ua2", "strang")


def grids(bench: Bench) -> list[Grid]:
    n = 16 if bench.quick else 128
    return [(n, n), (8 * n, 8 * n), (n, n, n), (2 * n, 2 * n, 2 * n)]


def over_floor(scheme: str, dim: int, timing: Timing) -> float:
    complex_pairs, real_pairs = {
        "filon4": (2 + dim, 2), "lobatto7": (6 + dim, 6 + dim), "split6": (11, 11),
        "ua1": (2.5, 0), "ua2": (10, 0)}.get(scheme, (1, 1))
    return timing.step / (complex_pairs * timing.P + real_pairs * timing.R)


def steps(bench: Bench) -> None:
    table("Milliseconds a step, and in brackets over its floor of bare FFTW-MPI transforms",
          "grid", "ranks", "P", "R", *SCHEMES)
    for grid in grids(bench):
        schemes = SCHEMES[:2] if grid == grids(bench)[-1] else SCHEMES  # or it would take long
        for ranks in (1, 2):
            timings = bench.steps(schemes, grid, ranks, floor=True)
            row(label(grid), ranks, f"{1e3 * min(t.P for t in timings):.3g}",
                f"{1e3 * min(t.R for t in timings):.3g}",
                *(f"{float(f'{1e3 * t.step:.3g}'):g} ({over_floor(s, len(grid), t):.2f})"
                  for s, t in zip(schemes, timings)))


def threads(bench: Bench) -> None:
    schemes = SCHEMES[:4]
    table("A step on two threads, over one on two ranks (best of 3)", "grid", *schemes)
    for grid in grids(bench)[1:3]:
        ratios = []
        for scheme in schemes:
            turns = [(bench.steps([scheme], grid, threads=2)[0].step,
                      bench.steps([scheme], grid, ranks=2)[0].step) for _ in range(3)]
            on_threads, on_ranks = (min(times) for times in zip(*turns))
            ratios.append(f"{on_threads / on_ranks:.2f}")
        row(label(grid), *ratios)
