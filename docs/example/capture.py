"""Two solitary waves collide. Slow ones merge and fast ones pass: where is the border?"""

import multiprocessing
from functools import partial

import numpy as np
from matplotlib.figure import Figure

import kgs

PUSHES = np.linspace(0.2, 1.1, 10)


def prepare() -> kgs.Solver:
    """Two waves at rest, with layers that absorb whatever leaves."""
    return kgs.Solver(grid=512, length=128, origin=-64, absorb=25, scheme="lobatto7", dt=0.05,
                      fft_plan="estimate", init_waves=[dict(mass=3, at=-8), dict(mass=3, at=8)])


def pushed(start: kgs.Solver, push: float) -> kgs.Solver:
    """A copy in which ψ of each wave has this wave number, towards the other."""
    solver = start.copy()
    x, = solver.coordinates
    solver.update(psi=solver.psi * np.exp(-1j * push * np.hypot(x, 1)))
    return solver


def share_kept(start: kgs.Solver, push: float) -> float:
    """Of the mass, near the middle and long after the collision."""
    solver = pushed(start, push)
    solver.advance(150)
    density = abs(solver.to_xarray().psi) ** 2
    return float(density.sel(x1=slice(-10, 10)).integrate("x1")) / start.invariants().mass


def main() -> None:
    start = prepare()

    # Each worker gets its own copy of the solver.
    with multiprocessing.Pool(2) as pool:
        shares = np.array(pool.map(partial(share_kept, start), PUSHES))
    push = PUSHES[shares > 0.5].max()
    print(f"The hardest push after which half of the mass stays is {push:.1f}.")

    # That case goes to the program, which writes checkpoints. Run this script again after a stop,
    # and it resumes.
    run = kgs.simulate("runs/capture", initial=pushed(start, push), t_end=150, snapshot_every=1,
                       checkpoint_every="10m", resume=True)

    # The solver at its end has the layers, the scheme and the step of the first.
    later = kgs.Solver.from_run("runs/capture")
    heights = {}
    later.advance(100, each_step=lambda solver: heights.update({solver.t: abs(solver.psi).max()}))
    print(later)

    figure = Figure(figsize=(13, 3.8), layout="constrained")
    sweep, history, height = figure.subplots(1, 3)
    sweep.plot(PUSHES, shares, "o-")
    sweep.set(xlabel="push", ylabel="share of the mass in |x| < 10", title="The sweep, at t = 150")
    abs(run.psi.sel(x1=slice(-30, 30))).plot(ax=history, cmap="magma", cbar_kwargs={"label": "|ψ|"})
    history.set_title(f"The job, with the push {push:.1f}")
    height.plot(run.t, abs(run.psi).max("x1"), label="the job")
    height.plot(list(heights), list(heights.values()), label="from its end")
    height.set(xlabel="t", ylabel="largest |ψ|", title="The merged wave breathes")
    height.legend()
    figure.savefig("capture.png")


if __name__ == "__main__":
    main()
