"""The package's test of kgs.Solver: all ranks together get what each gets alone."""

from mpi4py import MPI

import kgs

energies = []
for comm in (MPI.COMM_WORLD, MPI.COMM_SELF):
    with kgs.Solver(grid=(32, 32), comm=comm) as solver:
        solver.advance(0.1, dt=0.05)
        energies.append(solver.invariants().energy)
assert MPI.COMM_WORLD.size > 1 and abs(energies[0] / energies[1] - 1) < 1e-13
