"""Disks that fill up, and memory."""

import contextlib
import os
import re
import subprocess
from pathlib import Path

import pytest

from harness import (SANITIZED, assert_same_results, contents, error_of, kgs, load, needs_root,
                     snapshots)

RUN = "-grid 32,32,32 -t_end 0.06 -snapshot_every 0.02 -fft_plan estimate"  # 1.05 MB a file


def mount(*arguments):
    done = subprocess.run(["mount", *arguments], capture_output=True, text=True)
    if done.returncode and not os.environ.get("CI"):
        pytest.skip(f"cannot mount here: {done.stderr}")
    assert done.returncode == 0, done.stderr


@contextlib.contextmanager
def disk(kind, options):
    os.mkdir("disk")
    mount("-t", kind, "-o", options, "none", "disk")
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", "disk"], check=True)


@needs_root
@pytest.mark.parametrize("size, victim, kept", [
    ("2700k", "snapshot_000001.h5", 1), ("5800k", "checkpoint.h5", 4)])
def test_a_full_disk_is_reported_and_the_run_resumes(size, victim, kept):
    kgs(f"{RUN} -output whole", ranks=4)
    with disk("tmpfs", f"size={size}"):
        kgs(f"{RUN} -output disk/run -stop_after 1", ranks=4, code=75)
        message = error_of("-resume -output disk/run", ranks=4, code=1)
        assert victim in message and "no space" in message
        assert len(snapshots("disk/run")) == kept and not any(Path("disk/run").glob("*.part*"))
        for path in snapshots("disk/run"):
            assert path.read_bytes() == Path("whole", path.name).read_bytes()
        mount("-o", "remount,size=20m", "disk")
        kgs("-resume -output disk/run", ranks=4)
        assert_same_results("whole", "disk/run")


@needs_root
def test_a_disk_that_fills_with_diagnostics_is_reported():
    with disk("tmpfs", "size=64k"):
        message = error_of("-grid 8,8 -t_end 20 -diagnostics_every 0.01 -output disk", ranks=2,
                           code=1)
        assert "diagnostics.csv: no space" in message
        assert contents("disk")["diagnostics.csv"].endswith(b"\n")


@needs_root
def test_a_file_system_that_cannot_reserve_space_works():
    kgs(f"{RUN} -output whole", ranks=3)
    with disk("ramfs", "mode=755"):
        kgs(f"{RUN} -output disk", ranks=3)
        assert_same_results("whole", "disk")


def test_a_limit_on_file_size_is_an_error_and_no_crash():
    message = error_of("-grid 128,128,32 -fft_plan estimate", code=1,
                       within=["prlimit", "--fsize=10000000"])
    assert "snapshot_000000.h5: File too large" in message and snapshots("kgs-run") == []


@pytest.mark.skipif(SANITIZED, reason="the sanitizers take memory of their own")
@pytest.mark.parametrize("options, ranks", [
    ("-grid 96,96,96", 1), ("-grid 1024,700 -scheme ua2", 2), ("-grid 500000 -scheme filon2", 1)])
def test_a_dry_run_foretells_the_memory(options, ranks):
    options += " -steps 1 -t_end 0.01 -fft_plan estimate"
    plan = kgs(f"{options} -dry_run {ranks}").stdout
    foretold = float(re.search(r"([\d.]+) MB per rank", plan)[1])
    kgs(options, ranks=ranks, within=["time", "-f", "%M", "-o", "peak"])
    assert foretold == pytest.approx(int(Path("peak").read_text()) * 1024e-6, rel=0.1)
    assert load("kgs-run")["step"] == 1


def test_a_run_that_outgrows_the_disk_is_warned_of():
    endless = "-grid 128,128,128 -fft_plan estimate -t_end 1e4 -snapshot_every 0.01 -output a/b"
    assert re.search(r"needs up to 67.1 TB more on the disk of a/b, which has [\d.]+ .B free",
                     kgs(f"{endless} -dry_run").stderr)
    assert "on the disk" not in kgs("-dry_run").stderr


@needs_root
def test_the_warning_about_the_disk_counts_what_the_run_already_holds():
    with disk("tmpfs", "size=8m"):
        assert "on the disk" not in kgs(f"{RUN} -output disk -stop_after 3", code=75).stderr
        for option in ("-resume", "-overwrite"):
            assert "on the disk" not in kgs(f"{RUN} -output disk {option} -dry_run").stderr
        longer = kgs("-output disk -resume -t_end 1 -stop_after 1", code=75)
        assert "more on the disk of disk" in longer.stderr
