"""Time to a given H¹ error at t = 1, beside XMDS2, on one core each."""

import hashlib
import math
import statistics
import subprocess
from pathlib import Path
from typing import Callable, NamedTuple, Optional

import h5py
import numpy as np
from numpy.typing import NDArray

from .bench import Bench, row, table
from .effort import Contender, Solver, Trial, contenders, last_found, remember

CASES = ((1, 1e-6), (10, 1e-6), (100, 1e-6), (1, 1e-9), (10, 1e-9))  # c and the error
DATUM = "-init_z 0.5*cos(x)*cos(y)/(2-cos(x)) -init_psi_re 1 -init_psi_im sin(x+y)/(2-cos(y))"
OPERATORS = """
  <operators>
    <integration_vectors>state</integration_vectors>
    <operator kind="ip">
      <operator_names>Lu Lpsi</operator_names>
      <![CDATA[ Lu = i*c*sqrt(c*c + kx*kx + ky*ky); Lpsi = -0.5*i*(kx*kx + ky*ky); ]]>
    </operator>
    <operator kind="ex" constant="yes">
      <operator_names>A</operator_names>
      <![CDATA[ A = c/sqrt(c*c + kx*kx + ky*ky); ]]>
    </operator>
    <dependencies>density</dependencies>
    <![CDATA[ du_dt = Lu[u] - i*A[rho]; dpsi_dt = Lpsi[psi] + i*u.Re()*psi; ]]>
  </operators>"""

# Where a search starts, if it does not from the efforts last found.
FIRST_EFFORTS = {"kgs": {"lobatto7": 8, "split6": 8, "filon4": 16, "filon2": 16},
                 "XMDS2": {"ARK89": 40, "ARK45": 40, "RK9": 8, "RK4": 16}}

Spectra = NDArray[np.complex128]  # of u and ψ, indexed [field, x, y]


class Result(NamedTuple):
    seconds: float
    spectra: Optional[Spectra]  # None if it ran out of time


Program = Callable[[Bench, float, str, int, float], Result]


def points(bench: Bench) -> int:
    return 32 if bench.quick else 128


def k_squared(n: int) -> NDArray[np.float64]:
    k = np.fft.fftfreq(n, 1 / n)
    return np.asarray(k[:, None] ** 2 + k**2)


def error(result: Result, exact: Result) -> float:
    if result.spectra is None or exact.spectra is None:
        return math.inf
    squares = (1 + k_squared(exact.spectra.shape[1])) * abs(result.spectra - exact.spectra) ** 2
    return float(2 * math.pi * np.sqrt(squares.sum(axis=(1, 2))).sum())


def run_kgs(bench: Bench, c: float, scheme: str, steps: int, _limit: float) -> Result:
    """Counts the multipliers, the steps, and the way back to the grid."""
    n = points(bench)
    events = bench.profile(
        f"-grid {n},{n} -c {c} -scheme {scheme} -steps {steps} -diagnostics_every 1 {DATUM}")
    with h5py.File(bench.scratch / "kgs-run" / "snapshot_000001.h5") as file:
        z, z_t, real, imag = (np.fft.fft2(file[name][...].T, norm="forward")
                              for name in ("z", "z_t", "psi_re", "psi_im"))
    u = z - 1j * z_t / (c * np.sqrt(c * c + k_squared(n)))
    way_back = events["Diagnostics"].seconds / events["Diagnostics"].calls
    seconds = events["Symbols"].seconds + events["Step"].seconds + way_back
    return Result(seconds, np.array([u, real + 1j * imag]))


def setting(method: str, effort: int) -> tuple[str, str]:
    return ("tolerance", f"{10 ** (-effort / 10):.1e}") if "ARK" in method else (
        "steps", str(effort))


def compiled_peer(bench: Bench, method: str, effort: int) -> Path:
    """XMDS2 takes a tolerance or a number of steps only when it compiles."""
    text = Path(__file__).with_name("peer.xmds").read_text()
    attributes = 'algorithm="{}" {}="{}"'.format(method, *setting(method, effort))
    for word, meaning in {"POINTS": str(points(bench)), "OPERATORS": OPERATORS,
                          "METHOD": attributes}.items():
        text = text.replace(f"@{word}@", meaning)
    name = f"peer_{hashlib.sha256(text.encode()).hexdigest()[:16]}"
    if not (bench.cache / name).exists():
        (bench.scratch / f"{name}.xmds").write_text(text.replace("@NAME@", name))
        bench.run(["xmds2", f"{name}.xmds"], XMDS_USER_DATA=str(bench.cache / "xmds"))
        (bench.scratch / name).rename(bench.cache / name)
    return bench.cache / name


def run_peer(bench: Bench, c: float, method: str, effort: int, limit: float) -> Result:
    program = compiled_peer(bench, method, effort)
    try:
        log = bench.run([program, f"--c={c}"], timeout=limit + 3, HOME=str(bench.scratch))
    except subprocess.TimeoutExpired:
        return Result(math.inf, None)
    with h5py.File(bench.scratch / f"{program.name}.h5") as file:
        fields = [file[f"1/{f}R"][...] + 1j * file[f"1/{f}I"][...] for f in ("u", "psi")]
    spectra = np.fft.fft2(np.array(fields).reshape(2, points(bench), -1), norm="forward")
    return Result(float(log.split("seconds ")[1].split()[0]), spectra)


def judged(program: Program, bench: Bench, c: float, exact: Result, tolerance: float) -> Solver:
    def solve(method: str, effort: int, limit: float) -> Trial:
        result = program(bench, c, method, effort, limit)
        return Trial(result.seconds, error(result, exact) <= tolerance)
    return solve


def best_of(bench: Bench, side: str, solve: Solver, c: float, tolerance: float) -> Contender:
    case = f"{side}, {points(bench)} points, c = {c}, error {tolerance}"
    starts = None if bench.search else last_found(bench).get(case)
    best = contenders(solve, starts or FIRST_EFFORTS[side])
    remember(bench, case, best)
    return best[0]


def describe(winner: Contender) -> str:
    return "{}, {} {}".format(winner.method, *setting(winner.method, winner.effort))


def race(bench: Bench, c: float, tolerance: float) -> None:
    """Times the two winners in turns, but a run of many seconds only in every fourth."""
    exact = run_kgs(bench, c, *(("split6", 500) if c <= 10 else ("filon4", 3001)), 0)
    kgs, xmds = (judged(program, bench, c, exact, tolerance) for program in (run_kgs, run_peer))
    ours = best_of(bench, "kgs", kgs, c, tolerance)
    theirs = best_of(bench, "XMDS2", xmds, c, tolerance)
    our_times, their_times = [], []
    for turn in range(11):
        our_times.append(kgs(ours.method, ours.effort, 1e5).seconds)
        if theirs.seconds < 5 or turn % 4 == 1:
            their_times.append(xmds(theirs.method, theirs.effort, 1e5).seconds)
    our_time, their_time = statistics.median(our_times), statistics.median(their_times)
    row(c, tolerance, f"{our_time:.3g}", describe(ours), f"{their_time:.3g}", describe(theirs),
        f"{their_time / our_time:.2f}")


def compare(bench: Bench) -> None:
    table(f"Seconds to an H1 error on {points(bench)}^2 points, planning left out (median of 11)",
          "c", "error", "kgs", "with", "XMDS2", "with", "ratio")
    for c, tolerance in CASES[:1] if bench.quick else CASES:
        race(bench, c, tolerance)
