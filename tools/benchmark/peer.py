"""Time to an H¹ error of 1e-6 at t = 1, beside XMDS2, on one core each."""

import math
import subprocess
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple, Optional

import h5py
import numpy as np
from numpy.typing import NDArray

from .bench import Bench, row, table

TOLERANCE = 1e-6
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

# An effort is a number of steps, or for the adaptive methods ten times the digits of the tolerance.
METHODS = ("ARK89", "ARK45", "RK9", "RK4")

Spectra = NDArray[np.complex128]  # of u and ψ, indexed [field, x, y]


class Result(NamedTuple):
    seconds: float
    spectra: Optional[Spectra]  # None if it ran out of time
    label: str


Solver = Callable[[int, float], Result]  # from an effort and a limit in seconds


class Winner(NamedTuple):
    seconds: float = math.inf
    label: str = ""
    again: Callable[[], Result] = lambda: Result(math.inf, None, "")


def points(bench: Bench) -> int:
    return 32 if bench.quick else 128


def k_squared(n: int) -> NDArray[np.float64]:
    k = np.fft.fftfreq(n, 1 / n)
    return np.asarray(k[:, None] ** 2 + k**2)


def is_accurate(result: Result, exact: Spectra) -> bool:
    if result.spectra is None:
        return False
    squares = (1 + k_squared(exact.shape[1])) * abs(result.spectra - exact) ** 2
    return bool(2 * math.pi * np.sqrt(squares.sum(axis=(1, 2))).sum() <= TOLERANCE)


def run_kgs(bench: Bench, c: float, scheme: str, steps: int, _limit: float) -> Result:
    """Counts the multipliers, the steps, and the way back to the grid."""
    n = points(bench)
    events = bench.profile(
        f"-grid {n},{n} -c {c} -scheme {scheme} -steps {steps} -diagnostics_every 1 {DATUM}")
    with h5py.File(bench.scratch / "kgs-run" / "snapshot_000001.h5") as file:
        z, z_t, real, imag = (np.fft.fft2(file[name][...].T, norm="forward")
                              for name in ("z", "z_t", "psi_re", "psi_im"))
    u = z - 1j * z_t / (c * np.sqrt(c * c + k_squared(n)))
    seconds = events["Symbols"].seconds + events["Step"].seconds + events["Diagnostics"].seconds / 2
    return Result(seconds, np.array([u, real + 1j * imag]), f"{scheme}, steps {steps}")


def compile_peer(bench: Bench, name: str, attributes: str) -> None:
    if (bench.scratch / name).exists():
        return
    text = Path(__file__).with_name("peer.xmds").read_text()
    for word, meaning in {"NAME": name, "POINTS": str(points(bench)), "OPERATORS": OPERATORS,
                          "METHOD": attributes}.items():
        text = text.replace(f"@{word}@", meaning)
    (bench.scratch / f"{name}.xmds").write_text(text)
    bench.run(["xmds2", f"{name}.xmds"], XMDS_USER_DATA=str(bench.build / "bench-cache" / "xmds"))


def run_peer(bench: Bench, c: float, method: str, effort: int, limit: float) -> Result:
    """XMDS2 takes a tolerance or a number of steps only when it compiles."""
    key, amount = ("tolerance", f"{10 ** (-effort / 10):.1e}") if "ARK" in method else (
        "steps", str(effort))
    name = f"{method}_{effort}"
    compile_peer(bench, name, f'algorithm="{method}" {key}="{amount}"')
    try:
        log = bench.run([f"./{name}", f"--c={c}"], timeout=limit + 3,
                        HOME=str(bench.scratch))
    except subprocess.TimeoutExpired:
        return Result(math.inf, None, method)
    with h5py.File(bench.scratch / f"{name}.h5") as file:
        fields = [file[f"1/{f}R"][...] + 1j * file[f"1/{f}I"][...] for f in ("u", "psi")]
    spectra = np.fft.fft2(np.array(fields).reshape(2, points(bench), -1), norm="forward")
    return Result(float(log.split("seconds ")[1].split()[0]), spectra, f"{method}, {key} {amount}")


def cheapest(solve: Solver, exact: Spectra, first: int, best: Winner) -> Winner:
    """Raises the effort until it is enough, then bisects it to 4%. Gives up when even an effort
    that is too small takes longer than `best`."""
    too_little, enough, effort = first - 1, 0, first
    while not enough or enough - too_little > max(1, 0.04 * enough):
        result = solve(effort, min(best.seconds, 1e5))
        if is_accurate(result, exact):
            again = partial(solve, effort, 1e5)
            repeats = [again().seconds for _ in range(2 if result.seconds < 1 else 0)]
            if (seconds := min([result.seconds, *repeats])) < best.seconds:
                best = Winner(seconds, result.label, again)
            enough = effort
        elif result.spectra is None:
            enough = effort
        elif result.seconds > best.seconds:
            break
        else:
            too_little = effort
        growth = 10 if first > 1 else 2 * too_little  # a digit more, or thrice the steps
        effort = (too_little + enough) // 2 if enough else too_little + growth
    return best


def compare(bench: Bench) -> None:
    table(f"Seconds to an H1 error of 1e-6 on {points(bench)}^2 points, planning left out",
          "c", "kgs", "with", "XMDS2", "with", "ratio", "target")
    for c, target in [(1, 2.5)] if bench.quick else [(1, 2.5), (10, 8), (100, 1000)]:
        exact = run_kgs(bench, c, "filon4", 3001, 0).spectra
        assert exact is not None
        ours = theirs = Winner()
        for scheme in ("filon4", "filon2"):
            ours = cheapest(partial(run_kgs, bench, c, scheme), exact, 1, ours)
        for method in METHODS:
            first = 10 if "ARK" in method else 1
            theirs = cheapest(partial(run_peer, bench, c, method), exact, first, theirs)
        turns = [(ours.again().seconds, theirs.again().seconds)
                 for _ in range(15 if theirs.seconds < 2 else 1)]
        kgs, xmds = (min(times) for times in zip(*turns))
        row(c, f"{kgs:.3g}", ours.label, f"{xmds:.3g}", theirs.label, f"{xmds / kgs:.2f}", target)
