"""Failures and signals in the midst of output cost neither the state nor any of that output."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from harness import SANITIZED, contents, error_of, kgs
from launches import checkpoint_step
from test_watching import frames, steps_of, table

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers must be the first library")

RUN = ("-grid 8,6 -c 2 -t_end 0.4 -snapshot_every 0.2 -views a:every=0.05;b:x1=0,every=0.05 "
       "-probes 1,1 -spectra_every 0.05 -fft_plan estimate")

# The variable FAIL_ON_CALL holds a word, and CALL fails for files with that in their path.
# For USR1 and KILL, that signal comes as such a file gets its name.
BAD_DISK = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int fails(const char *variable, const char *path) {
  const char *word = getenv(variable);
  if (!word || !strstr(path, word)) return 0;
  errno = EIO;
  return 1;
}

static int fails_for(const char *variable, int file) {
  char link[64], path[4096] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  return readlink(link, path, sizeof path - 1) > 0 && fails(variable, path);
}

#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

int syncfs(int file) { return fails_for("FAIL_ON_SYNCFS", file) ? -1 : REAL(syncfs)(file); }
int fsync(int file) { return fails_for("FAIL_ON_FSYNC", file) ? -1 : REAL(fsync)(file); }

int renameat(int old, const char *from, int new, const char *to) {
  if (fails("FAIL_ON_USR1", to)) raise(SIGUSR1);
  if (fails("FAIL_ON_KILL", to)) raise(SIGKILL);
  return fails("FAIL_ON_RENAME", to) ? -1 : REAL(renameat)(old, from, new, to);
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t at) {
  int after_first_rows = at > 100;
  if (after_first_rows && fails_for("FAIL_ON_WRITE", file)) return -1;
  return REAL(pwrite64)(file, bytes, count, at);
}
"""


@pytest.fixture(scope="module")
def bad_disk(tmp_path_factory):
    """Gives the environment of a launch on a disk that fails as the keywords say."""
    library = tmp_path_factory.mktemp("library") / "bad_disk.so"
    subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", "-x", "c", "-", "-ldl", "-o",
                    library], input=BAD_DISK, text=True, check=True)
    return lambda **calls: {**os.environ, "LD_PRELOAD": str(library),
                            **{f"FAIL_ON_{call.upper()}": word for call, word in calls.items()}}


def results(folder):
    return {name: data for name, data in contents(folder).items()
            if not name.startswith(("checkpoint", "run.opts"))}


@pytest.mark.parametrize("stepping, call, victim, ranks", [
    ("", "rename", "b/frame_000003.h5", 2),
    ("", "rename", "b/frame_000004.h5", 1),  # with a snapshot still to write
    ("", "rename", "a/frame_000008.h5", 1),  # at the end of the run
    ("-tolerance 1e-4", "rename", "b/frame_000007.h5", 1),  # inside a step
    ("", "write", "run/series.csv", 1),
    ("-tolerance 1e-4", "write", "run/spectra.csv", 2),
    ("-checkpoint_every 0s -dt 0.05", "write", "run/diagnostics.csv", 1)])
def test_a_failure_leaves_a_checkpoint_from_which_nothing_is_missing(bad_disk, stepping, call,
                                                                     victim, ranks):
    kgs(f"{RUN} {stepping} -output whole", ranks=ranks)
    message = error_of(f"{RUN} {stepping}", ranks=ranks, code=1, env=bad_disk(**{call: victim}))
    assert f"{victim}: Input/output error" in message
    assert int(re.search(r"safe in a checkpoint, at step (\d+)", message)[1]) == checkpoint_step()
    assert "kept" not in kgs("-resume", ranks=ranks).stderr
    whole, parts = results("whole"), results("kgs-run")
    assert [name for name in {*whole, *parts} if whole.get(name) != parts.get(name)] == []


def test_a_write_error_of_the_file_system_fails_the_run_only_if_it_is_ours(bad_disk):
    kgs(RUN, env=bad_disk(syncfs="kgs-run"))
    message = error_of(f"{RUN} -overwrite", code=1,
                       env=bad_disk(syncfs="kgs-run", fsync="b/frame_000002.h5"))
    assert "b/frame_000002.h5: Input/output error" in message
    assert Path("kgs-run/checkpoint.h5").exists()


ONE_STEP = ("-grid 8 -init_z 1 -tolerance 1e-3 -t_end 1 -views every=1/30 -probes 0 "
            "-series_every 1/70 -spectra_every 0.1 -diagnostics_every 0.3 -fft_plan estimate")


def test_a_run_stops_inside_a_step_and_goes_on_from_there(bad_disk):
    kgs(f"{ONE_STEP} -output whole")
    kgs(ONE_STEP, code=75, env=bad_disk(usr1="frame_000005"))
    assert checkpoint_step() == 0 and len(frames("view_1")) == 6
    written = frames("view_1")[5].stat().st_mtime_ns
    kgs("-resume", code=-signal.SIGKILL, env=bad_disk(kill="frame_000013"))
    kgs("-resume", code=75, env=bad_disk(usr1="frame_000009"))
    assert checkpoint_step() == 0 and len(frames("view_1")) == 10
    kgs("-resume")
    assert results("whole") == results("kgs-run")
    assert frames("view_1")[5].stat().st_mtime_ns == written


def test_other_options_go_on_from_the_last_whole_step(bad_disk):
    kgs(ONE_STEP, code=75, env=bad_disk(usr1="frame_000009"))
    kgs("-resume -steps 4")
    assert list(table()["t"]) == [0, 0.25, 0.5, 0.75, 1] and steps_of("view_1") == [0, 1, 2, 3, 4]
    assert frames("view_1")[-1].name == "frame_000004.h5"
