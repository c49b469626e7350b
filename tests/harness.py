"""Runs the kgs program as a user would, and reads what it writes."""

import os
import re
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
PROGRAM = Path(os.environ.get("KGS_PROGRAM", ROOT / "build" / "kgs"))
FIELDS = ("z", "z_t", "psi_re", "psi_im")
SCHEMES = ("ua1", "ua2", "filon2", "filon4", "strang", "limit", "lobatto7", "split6", "tuned6")
SANITIZED = b"__asan_init" in PROGRAM.read_bytes()

VARIABLES = dict(line.split("=", 1) for line in (ROOT / "tests/variables.txt").read_text()
                 .splitlines() if line and not line.startswith("#"))
MPI = "Open MPI" if re.search(r"Open MPI|OpenRTE", subprocess.run(
    ["mpirun", "--version"], capture_output=True, text=True).stdout) else "MPICH"

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="needs root")
needs_open_mpi = pytest.mark.skipif(MPI != "Open MPI", reason="needs Open MPI")


def launcher(ranks):
    """The words that start ranks under any MPI. The rest is in variables.txt."""
    return ["mpirun", "-n", str(ranks)]


def command(options, *more, ranks=1):
    """`options` is split at spaces. Each of `more` is one argument."""
    return [*(launcher(ranks) if ranks > 1 else []), str(PROGRAM), *options.split(),
            *map(str, more)]


def kgs(options="", *more, ranks=1, code=0, within=(), timeout=120, **popen):
    """Runs kgs to its end, under the command `within`, and checks the exit code."""
    # After any other code than 0, Open MPI would wait 2 s for ranks that have already ended.
    popen["env"] = {"OMPI_MCA_odls_base_sigkill_timeout": "0", **popen.get("env", os.environ)}
    done = subprocess.run([*within, *command(options, *more, ranks=ranks)], capture_output=True,
                          stdin=subprocess.DEVNULL, errors="replace", timeout=timeout, **popen)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def error_of(options="", *more, code=2, **how):
    """The one message of a launch that fails."""
    stderr = kgs(options, *more, code=code, **how).stderr
    assert stderr.count("kgs: error: ") == 1, stderr
    return stderr.split("kgs: error: ")[1]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)


def snapshots(folder):
    return sorted(Path(folder).glob("snapshot_*.h5"))


def load(path):
    """The datasets and attributes of a snapshot, or of a folder's last one."""
    with h5py.File(snapshots(path)[-1] if Path(path).is_dir() else path) as file:
        state = {**file.attrs, **{name: file[name][...] for name in file}}
    return {**state, "psi": state["psi_re"] + 1j * state["psi_im"]}


def distance(a, b):
    """The largest difference in z, z_t/c² and ψ between two snapshots or folders."""
    a, b = load(a), load(b)
    return max(abs(a[name] - b[name]).max() / (a["c"] ** 2 if name == "z_t" else 1)
               for name in FIELDS)


def diagnostics(folder):
    return np.genfromtxt(Path(folder) / "diagnostics.csv", delimiter=",", names=True, ndmin=1)


def contents(folder):
    """The bytes of every file under the folder."""
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in Path(folder).rglob("*") if path.is_file()}


def assert_same_results(a, b):
    """Snapshots, their index and the diagnostics are equal byte for byte."""
    a, b = ({name: data for name, data in contents(folder).items()
             if name.startswith(("snapshot", "diagnostics"))} for folder in (a, b))
    assert sorted(a) == sorted(b) and "diagnostics.csv" in a
    assert [name for name in a if a[name] != b[name]] == []
