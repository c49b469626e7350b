"""One problem, as kgs and as XMDS2 solve it, in processor time, without FFT planning."""

import hashlib
import math
import re
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple, Optional

import h5py
import numpy as np
from numpy.typing import NDArray

import kgs

from .bench import Bench, Grid, label

_PLANE = {"init_z": "0.5*cos(x)*cos(y)/(2-cos(x))", "init_psi_re": 1,
          "init_psi_im": "sin(x+y)/(2-cos(y))"}
_POISSON = {"z_mass": 0, "init_psi_re": "1+0.5*cos(x)*cos(y)/(2-cos(z))",
            "init_psi_im": "0.5*sin(x+y+z)/(2-cos(y))"}


class Problem(NamedTuple):
    """The paper's system in 2D, or at c = ∞ Schrödinger–Poisson in 3D."""
    c: float
    grid: Grid
    t_end: float

    def __str__(self) -> str:
        return f"c = {self.c}, {label(self.grid)} to t = {self.t_end}"

    @property
    def is_poisson(self) -> bool:
        return self.c == math.inf

    @property
    def k_squared(self) -> NDArray[np.float64]:
        axes = np.meshgrid(*(np.fft.fftfreq(n, 1 / n) for n in self.grid), sparse=True)
        return np.asarray(sum(k ** 2 for k in axes))


class Result(NamedTuple):
    seconds: float
    steps: int
    spectra: Optional[list[Any]]  # of u, if it evolves, and of ψ; None if it ran out of time


def error(problem: Problem, result: Result, exact: Result) -> float:
    """The H¹ norm of the error in u plus that in ψ."""
    if result.spectra is None or exact.spectra is None:
        return math.inf
    weight = (2 * math.pi) ** len(problem.grid) * (1 + problem.k_squared)
    return sum(math.sqrt(np.sum(weight * abs(found - wanted) ** 2))
               for found, wanted in zip(result.spectra, exact.spectra))


def setting(method: str, effort: int) -> tuple[str, str]:
    is_adaptive = method == "adaptive" or method.startswith("ARK")
    return ("tolerance", f"{10 ** (-effort / 10):.1e}") if is_adaptive else ("steps", str(effort))


def spectrum(values: Any) -> Any:
    return np.fft.fftn(values, norm="forward")


def run_kgs(_bench: Bench, problem: Problem, method: str, effort: int, _limit: float) -> Result:
    """The method is a scheme, or "adaptive". The time counts the way back to the grid."""
    options: dict[str, Any] = {**(_POISSON if problem.is_poisson else _PLANE),
                               **dict([setting(method, effort)])}
    with kgs.Solver(c=str(problem.c), grid=problem.grid, t_end=problem.t_end,
                    scheme=None if method == "adaptive" else method, **options) as solver:
        started = time.process_time()
        solver.solve(progress=False)
        psi = solver.psi
        seconds = time.process_time() - started
        spectra = [spectrum(psi.T)]
        if not problem.is_poisson:
            spectra.insert(0, solver.model.u_hat(spectrum(solver.z.T), spectrum(solver.z_t.T),
                                                 problem.k_squared))
        return Result(seconds, solver.steps, spectra)


def compiled_peer(bench: Bench, problem: Problem, method: str, effort: int) -> Path:
    """XMDS2 takes a tolerance or a number of steps only when it compiles."""
    script = "poisson.xmds" if problem.is_poisson else "peer.xmds"
    text = Path(__file__).with_name(script).read_text()
    attributes = 'algorithm="{}" {}="{}"'.format(method, *setting(method, effort))
    if "tolerance" in attributes:  # its own first step is so short that it would waste several
        attributes += f' steps="{round(8 * problem.t_end)}"'
    for word, meaning in {
            "POINTS": problem.grid[0], "C": problem.c, "T_END": problem.t_end, "METHOD": attributes,
            "OPERATORS": re.findall("<operators>.*</operators>", text, re.S)[0]}.items():
        text = text.replace(f"@{word}@", str(meaning))
    name = f"peer_{hashlib.sha256(text.encode()).hexdigest()[:16]}"
    if not (bench.cache / name).exists():
        (bench.scratch / f"{name}.xmds").write_text(text.replace("@NAME@", name))
        bench.run(["xmds2", f"{name}.xmds"], XMDS_USER_DATA=str(bench.cache / "xmds"))
        (bench.scratch / name).rename(bench.cache / name)
    return bench.cache / name


def run_peer(bench: Bench, problem: Problem, method: str, effort: int, limit: float) -> Result:
    program = compiled_peer(bench, problem, method, effort)
    try:
        log = bench.run([program], timeout=2 * limit + 3, HOME=str(bench.scratch))
    except subprocess.TimeoutExpired:
        return Result(math.inf, 0, None)
    output = bench.scratch / f"{program.name}.h5"
    with h5py.File(output) as file:
        fields = [file[f"1/{name}R"][...] + 1j * file[f"1/{name}I"][...]
                  for name in (["psi"] if problem.is_poisson else ["u", "psi"])]
    spectra = [spectrum(field.reshape(problem.grid)) for field in fields]
    output.unlink()
    counted = re.findall(r"Attempted (\d+) steps", log)
    return Result(float(log.split("seconds ")[1].split()[0]),
                  int(counted[0]) if counted else effort, spectra)
