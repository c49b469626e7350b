"""The time of a step: against its transforms, with further terms, and on threads."""

from typing import Sequence

from .bench import Bench, Grid, Timing, label, row, table

WIDER = ("filon2", "filon4", "lobatto7", "tuned6", "split6")  # those that take every term
SCHEMES = (*WIDER, "ua1", "ua2", "strang")
TERMS = {"z_mass": "-z_mass 1", "potential": "-potential r^2/2", "cubic": "-cubic 1",
         "potential in t": "-potential r^2/2*(1+0.1*sin(t))"}


def grids(bench: Bench) -> list[Grid]:
    n = 16 if bench.quick else 128
    return [(n, n), (8 * n, 8 * n), (n, n, n)]


def floor_seconds(scheme: str, dim: int, is_infinite: bool, timing: Timing) -> float:
    """The gradient terms of c = ∞ are real, and those of a finite c complex."""
    along_axes = 0 if is_infinite else dim
    complex_pairs, real_pairs = {
        "filon4": (2 + along_axes, 2 + dim - along_axes), "lobatto7": (6 + along_axes, 6 + dim),
        "tuned6": (13, 13), "split6": (11, 11), "ua1": (2.5, 0), "ua2": (10, 0)}.get(scheme, (1, 1))
    return complex_pairs * timing.P + real_pairs * timing.R


def over_floors(bench: Bench, schemes: Sequence[str], on: Sequence[Grid],
                is_infinite: bool = False) -> None:
    table(f"Milliseconds a step{' at c = inf' * is_infinite}, and in brackets over its floor of "
          "bare FFTW-MPI transforms", "grid", "ranks", "P", "R", *schemes)
    cases = [scheme + " -c inf -z_mass 1" * is_infinite for scheme in schemes]
    for grid in on:
        for ranks in bench.ranks:
            timing = bench.steps(cases, grid, ranks, floor=True)
            row(label(grid), ranks, f"{1e3 * timing.P:.3g}", f"{1e3 * timing.R:.3g}",
                *(f"{float(f'{1e3 * step:.3g}'):g} "
                  f"({step / floor_seconds(scheme, len(grid), is_infinite, timing):.2f})"
                  for scheme, step in zip(schemes, timing.steps)))


def steps(bench: Bench) -> None:
    over_floors(bench, SCHEMES, grids(bench))


def infinite(bench: Bench) -> None:
    over_floors(bench, WIDER, grids(bench)[1:], is_infinite=True)


def large(bench: Bench) -> None:
    over_floors(bench, SCHEMES[:2], [(32 if bench.quick else 256,) * 3])


def terms(bench: Bench) -> None:
    table("A step with one more term, over that of the paper's system, on one rank",
          "grid", "scheme", *TERMS)
    on: list[Grid] = [(16, 16)] if bench.quick else [(512, 512), (64, 64, 64)]
    for grid in on:
        for scheme in WIDER[:4]:
            plain, *others = bench.steps([f"{scheme} {term}" for term in ("", *TERMS.values())],
                                         grid, share=0.25).steps
            row(label(grid), scheme, *(f"{step / plain:.2f}" for step in others))


def threads(bench: Bench) -> None:
    schemes = SCHEMES[:4]
    table("A step on two threads, over one on two ranks (best of 3)", "grid", *schemes)
    for grid in grids(bench)[1:]:
        turns = [(bench.steps([f"{scheme} -threads 2" for scheme in schemes], grid, share=0.5),
                  bench.steps(schemes, grid, ranks=2, share=0.5)) for _ in range(3)]
        on_threads, on_ranks = (best_steps(timings) for timings in zip(*turns))
        row(label(grid), *(f"{one / other:.2f}" for one, other in zip(on_threads, on_ranks)))


def best_steps(timings: Sequence[Timing]) -> list[float]:
    return [min(seconds) for seconds in zip(*(timing.steps for timing in timings))]
