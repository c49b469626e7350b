"""Sweeps c. The solution nears that of the limit system as 1/c²."""

import warnings

import numpy as np

import kgs

warnings.filterwarnings("ignore", "-scheme limit", kgs.KgsWarning)  # its distance is the point


def final_psi(c: float, scheme: str | None = None, tolerance: float | None = None) -> np.ndarray:
    solver = kgs.Solver(grid=256, length=32, origin=-16, c=c, scheme=scheme)
    x, = solver.coordinates
    solver.set(z=np.exp(-x ** 2) / 2, psi=np.exp(1j * x) / np.cosh(x))
    solver.advance(1.0, tolerance=tolerance)
    return solver.psi


print("      c  distance  times c^2")
for c in (3, 10, 30, 100, 300, 1000):
    distance = abs(final_psi(c, tolerance=1e-9) - final_psi(c, scheme="limit")).max()
    print(f"{c:7}  {distance:8.2e}  {distance * c ** 2:9.3f}")
