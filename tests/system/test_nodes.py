"""Across pretend nodes, each with its own name, network and /tmp."""

import os
import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import slurm
from cluster import RIGS, on_nodes, require_nodes
from harness import assert_same_results, contents, distance, error_of, kgs, load

RUN = "-grid 12,10,8 -c 7 -t_end 0.12 -snapshot_every 0.05 -fft_plan estimate"


@pytest.fixture(autouse=True)
def nodes(scratch):
    require_nodes()


def after(preparation, count=2):
    """Each node's rank runs a shell command first."""
    return [*on_nodes(count), "sh", "-c", f'{preparation}; exec "$@"', "sh"]


def test_two_nodes_give_the_bits_of_one_and_a_resume_may_take_another_count():
    kgs(f"{RUN} -output one", ranks=4)
    kgs(f"{RUN} -output two -stop_after 4", within=on_nodes(2, 2), code=75)
    kgs("-resume -output two", within=on_nodes(4, 1))
    assert_same_results("one", "two")
    kgs(f"{RUN} -output three -stop_after 7", code=75)
    kgs("-resume -output three", within=on_nodes(3, 1))
    assert distance("one", "three") < 1e-13


@pytest.mark.parametrize("preparation", [
    "true", "mkdir /tmp/out; head -c 99999 /dev/zero >/tmp/out/snapshot_000000.h5.part"])
def test_a_folder_that_is_not_shared_is_refused_with_the_host(preparation):
    message = error_of(f"{RUN} -output /tmp/out", within=after(preparation))
    assert re.search("-output /tmp/out .*rank 1 on node2 does not see", message)


def save_state(name, value, points):
    with h5py.File(name, "w") as file:
        for field in ("z", "z_t", "psi"):
            file[field] = np.zeros(points)
        file["psi"][-1, -1] = value


@pytest.mark.parametrize("second, points", [
    (None, (8, 8)), (2, (8, 8)), pytest.param(2, (1024, 1024), marks=pytest.mark.slow)])
def test_an_init_file_that_differs_between_nodes_is_refused_with_the_host(second, points):
    save_state("node1", 1, points)
    if second:
        save_state("node2", second, points)
    message = error_of("-init_file /tmp/in.h5", within=after("cp $(uname -n) /tmp/in.h5"))
    assert re.search("-init_file /tmp/in.h5 .*rank 1 on node2 does not see", message)
    assert not Path("kgs-run").exists()


def test_equal_copies_of_an_init_file_serve():
    save_state("state", 3, (8, 8))
    kgs("-init_file /tmp/in.h5 -t_end 0", within=after("cp state /tmp/in.h5"))
    assert load("kgs-run")["psi_re"][-1, -1] == pytest.approx(3)


def test_a_checkpoint_that_one_node_sees_otherwise_is_not_taken_for_damaged():
    kgs(f"{RUN} -stop_after 2 -checkpoint_every 0s", code=75)
    before = contents("kgs-run")
    stale = "[ $(uname -n) = node1 ] || (cd kgs-run; mount -B checkpoint.prev.h5 checkpoint.h5)"
    assert "checkpoint.h5: rank 1 on node2" in error_of("-resume", within=after(stale))
    assert contents("kgs-run") == before


def test_no_rank_waits_for_one_that_cannot_write():
    read_only = '[ $(uname -n) = node1 ] || mount -o remount,bind,ro "$PWD"'
    message = error_of(RUN, within=after(read_only), code=1)
    assert "cannot write kgs-run/snapshot_000000.h5: rank 1 on node2" in message
    assert not any(Path("kgs-run").glob("*.h5*"))


def test_the_node_that_lacks_memory_is_named():
    Path("meminfo").write_text("MemAvailable: 1000 kB\n")
    small = "[ $(uname -n) = node1 ] || mount --bind meminfo /proc/meminfo"
    assert "of memory on node2" in error_of(RUN, within=after(small), code=1)


@pytest.mark.slow
@pytest.mark.skipif(bool(slurm.MISSING), reason=f"needs {slurm.MISSING}")
@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_slurm_chain_over_two_nodes_gives_the_bits_of_one_run(launcher):
    Path("case.opts").write_text(RUN)
    # A shell is the rig's first process, to collect the daemons' orphans.
    chain = subprocess.run(
        [*on_nodes(2, 0), "bash", "-c", '"$@"; exit', "bash", sys.executable, RIGS / "chain.py",
         "case.opts", "-stop_after", "5"], capture_output=True, text=True, timeout=900,
        env={**os.environ, "KGS_LAUNCHER": launcher, "PYTHONPATH": str(RIGS.parent)})
    assert chain.returncode == 0, chain.stdout + chain.stderr
    assert re.findall(r"Launch (.) of job \d+, on node\[1-2\]", chain.stdout) == ["1", "2", "3"]
    kgs(f"{RUN} -output whole", ranks=4)
    assert_same_results("whole", "kgs-run")
