"""On a real NFS server with two clients, a and b, whose caches stand for those of two nodes."""

import shlex
import subprocess
from pathlib import Path

import pytest

from cluster import RIGS
from harness import PROGRAM, assert_same_results, diagnostics, distance, needs_root
from launches import checkpoint_step

pytestmark = [pytest.mark.slow, needs_root, pytest.mark.parametrize("version", ["4.1", "4.2"])]

# `on CLIENTS ARGUMENTS` starts a rank on each of the clients, of which srv is the server itself.
# `exits CODE COMMAND` checks an exit code. What the server holds at the end comes back.
PREAMBLE = f"""
set -eu
kgs={shlex.quote(str(PROGRAM))}
trap 'cp -r /mnt/srv/. .' EXIT
run="-grid 30,22 -c 5 -t_end 0.4 -dt 0.025 -snapshot_every 0.1 -fft_plan estimate"
endless="-grid 32,32 -t_end 1e4 -dt 1/64 -diagnostics_every 1/64 -fft_plan estimate"
on() {{
  local client ranks=()
  for client in $1; do ranks+=(: -np 1 -wdir /mnt/$client "$kgs" "${{@:2}}"); done
  mpirun -q "${{ranks[@]:1}}" </dev/null
}}
exits() {{ local code=0; "${{@:2}}" || code=$?; [[ $code == "$1" ]]; }}
remember() {{ cat "$@" >/dev/null 2>&1 || true; }}
"""


def on_nfs(version, script):
    Path("script").write_text(PREAMBLE + script)
    done = subprocess.run([RIGS / "nfs.sh", version, "script"], text=True, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0 and "damaged" not in done.stdout, done.stdout
    return done.stdout


def test_a_checkpoint_at_every_step_is_whole(version):
    """The two ranks' parts share a page of the file, and they swap clients between launches."""
    log = on_nfs(version, """
        on "srv srv" $run -checkpoint_every 0s -output whole
        for clients in "a b" "b a" "a b"; do
          exits 75 on "$clients" $run -resume -output parts -checkpoint_every 0s -stop_after 4
          cp -r /mnt/srv/parts /mnt/srv/copy
          rm /mnt/srv/copy/checkpoint.h5
          on srv -resume -output copy -dry_run
          rm -r /mnt/srv/copy
        done
        on "b a" -resume -output parts -checkpoint_every 0s""")
    assert all(f"checkpoint.prev.h5, at step {step}" in log for step in (3, 7, 11))
    assert_same_results("whole", "parts")


def test_two_checkpoints_in_quick_succession_are_both_whole(version):
    """New options bring one at once, and the stop another."""
    log = on_nfs(version, """
        on srv -grid 32,32 -t_end 0.1 -fft_plan estimate -output run
        exits 75 on "a b" -resume -output run -t_end 1 -stop_after 2
        on srv -resume -output run -dry_run
        rm /mnt/srv/run/checkpoint.h5
        on srv -resume -output run -dry_run""")
    assert "checkpoint.h5, at step 12" in log and "checkpoint.prev.h5, at step 10" in log


def test_names_that_a_client_remembers_mislead_no_rank(version):
    log = on_nfs(version, """
        on "srv srv" $run -output whole
        remember /mnt/b/run
        exits 75 on "a b" $run -output run -stop_after 3
        mv /mnt/srv/run /mnt/srv/old
        exits 75 on "a b" $run -output run -stop_after 5
        remember /mnt/{a,b}/run/*
        exits 75 on "srv srv" -resume -output run -stop_after 6
        on "a b" -resume -output run

        cp /mnt/srv/whole/snapshot_000001.h5 /mnt/srv/in.h5
        remember /mnt/b/in.h5
        mv /mnt/srv/in.h5 /mnt/srv/first.h5
        cp /mnt/srv/whole/snapshot_000002.h5 /mnt/srv/in.h5
        on "a b" -init_file in.h5 -t_end 0.3 -fft_plan estimate -output given
        on "srv srv" -init_file in.h5 -t_end 0.3 -fft_plan estimate -output due""")
    assert "checkpoint.h5, at step 11" in log and checkpoint_step("old") == 3
    assert_same_results("whole", "run")
    assert distance("due", "given") == 0


def test_another_client_is_locked_out_but_can_edit_the_table_and_stop_the_run(version):
    log = on_nfs(version, """
        exits 75 on a $endless -output run & first=$!
        until [[ -e /mnt/srv/run/snapshot_000000.h5 ]]; do sleep 0.1; done
        exits 2 on b -resume -output run
        sed -i 's/^step/# mine\\nstep/' /mnt/b/run/diagnostics.csv
        sleep 1
        touch /mnt/b/run/STOP
        wait $first""")
    assert "in use by another kgs" in log and "Stopped by the file STOP" in log
    assert list(diagnostics("run")["step"]) == list(range(checkpoint_step("run") + 1))
    assert Path("run/diagnostics.csv.kept1").read_text().startswith("# mine")


def test_a_full_server_is_reported_and_the_run_resumes(version):
    log = on_nfs(version, """
        run="-grid 32,32,32 -t_end 0.06 -snapshot_every 0.02 -fft_plan estimate"
        mount -o remount,size=2700k /mnt/srv
        exits 75 on "a b a b" $run -output run -stop_after 1
        exits 1 on "a b a b" -output run -resume
        [[ ! -e /mnt/srv/run/snapshot_000001.h5 ]]
        mount -o remount,size=40m /mnt/srv
        on "a b a b" -output run -resume
        on "srv srv srv srv" $run -output whole""")
    assert "cannot write run/snapshot_000001.h5" in log
    assert_same_results("whole", "run")


def test_no_row_is_lost_when_another_client_rewrites_the_table_in_place(version):
    on_nfs(version, """
        exits 75 on a $endless -output run & first=$!
        until [[ -e /mnt/srv/run/snapshot_000000.h5 ]]; do sleep 0.1; done
        loaded=$(cat /mnt/b/run/diagnostics.csv)
        sleep 1
        echo "$loaded" >/mnt/b/run/diagnostics.csv
        sleep 1
        touch /mnt/b/run/STOP
        wait $first""")
    assert list(diagnostics("run")["step"]) == list(range(checkpoint_step("run") + 1))
