"""Pretend nodes and NFS clients, by the scripts in rigs/."""

import functools
import os
import subprocess

import pytest

from harness import MPI, PROGRAM, ROOT

RIGS = ROOT / "tests" / "rigs"


def on_nodes(count, ranks=1):
    """For the `within` of a launch."""
    return [str(RIGS / "nodes.sh"), str(count), str(ranks), "--"]


@functools.cache
def _obstacle_to_nodes():
    probe = subprocess.run([*on_nodes(1, 0), "ls", PROGRAM], capture_output=True, text=True,
                           timeout=120)
    return probe.returncode and probe.stderr


def require_nodes():
    if os.geteuid() != 0:
        pytest.skip("needs root")
    if MPI != "Open MPI":
        pytest.skip("the rig sets up Open MPI")
    if obstacle := _obstacle_to_nodes():
        pytest.skip(f"cannot make pretend nodes here: {obstacle}")
