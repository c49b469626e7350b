"""What users do to a run's folder, during a run and between its launches."""

import contextlib
import ctypes
import fcntl
import itertools
import os
import re
import shutil
import struct
import subprocess
import time
from pathlib import Path

import pytest

from harness import (DATA, assert_same_results, contents, diagnostics, error_of, kgs, load,
                     snapshots, wait_for)
from launches import checkpoint_step, running
from slurm import paused

RUN = "-grid 32 -snapshot_every 0.25 -fft_plan estimate"
BUSY = ("-grid 32,32 -t_end 1e4 -dt 1/64 -diagnostics_every 1/64 -snapshot_every 2 "
        "-fft_plan estimate")
TABLE = Path("kgs-run/diagnostics.csv")


def wait_for_more_snapshots(folder="kgs-run"):
    written = len(snapshots(folder))
    wait_for(lambda: len(snapshots(folder)) > written + 1)


def stop(launch, folder="kgs-run"):
    """Returns the rest of the log."""
    Path(folder, "STOP").touch()
    log = launch.stdout.read()
    assert launch.wait(60) == 75, log
    assert list(diagnostics(folder)["step"]) == list(range(checkpoint_step(folder) + 1))
    return log


@pytest.fixture
def stopped():
    """A run that has stopped at step 60, and the same run uninterrupted."""
    kgs(f"{RUN} -output whole")
    kgs(f"{RUN} -stop_after 60", code=75)


def names_created_by(launch, folder):
    libc, in_create = ctypes.CDLL(None), 0x100
    with open(libc.inotify_init(), "rb", buffering=0) as queue:
        assert libc.inotify_add_watch(queue.fileno(), folder.encode(), in_create) >= 0
        launch()
        events = queue.read(1 << 20)
    while events:
        end = 16 + struct.unpack_from("I", events, 12)[0]
        yield events[16:end].rstrip(b"\0").decode()
        events = events[end:]


def test_no_temporary_name_is_used_twice_and_mpi_adds_no_side_files():
    def two_launches():
        for _ in range(2):
            kgs("-grid 8,8 -resume -checkpoint_every 0s -stop_after 3", ranks=2, code=75)

    os.mkdir("kgs-run")
    names = [name for name in names_created_by(two_launches, "kgs-run") if name != ".kgs.lock"]
    assert sum("checkpoint" in name for name in names) == 6
    assert len(set(names)) == len(names) and all(name.endswith(".part") for name in names)


@pytest.mark.parametrize("lock", [fcntl.flock, fcntl.lockf])
def test_either_kind_of_lock_keeps_a_second_writer_out(lock):
    with running(BUSY):
        wait_for(TABLE.exists)
        with open("kgs-run/.kgs.lock", "a") as file, pytest.raises(BlockingIOError):
            lock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    with open("kgs-run/.kgs.lock", "a") as file:
        lock(file, fcntl.LOCK_EX)
        assert "in use" in error_of("-overwrite")


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_keeps_to_its_folder_when_that_is_moved(ranks):
    with running(BUSY, ranks) as launch:
        wait_for(TABLE.exists)
        os.rename("kgs-run", "old")
        kgs(RUN)
        new = contents("kgs-run")
        wait_for_more_snapshots("old")
        assert re.search("with a checkpoint in /.*/old.", stop(launch, "old"))
    assert contents("kgs-run") == new and load("old")["z"].shape == (32, 32)


@pytest.mark.parametrize("busy", ["", "-snapshot_every 1/64", "-views all:every=1/64"])
def test_a_run_whose_folder_is_removed_says_so_and_writes_into_no_other(busy):
    with running(f"{BUSY} {busy}") as launch:
        wait_for(TABLE.exists)
        with paused([launch.pid]):
            subprocess.run("until rm -rf kgs-run; do :; done", shell=True, timeout=60)
            os.mkdir("kgs-run")
        assert launch.wait(60) == 1 and "the folder was removed" in launch.stdout.read()
    assert os.listdir("kgs-run") == []


@pytest.mark.parametrize("links", ["-al", "-Rs"])
def test_a_copy_made_of_links_goes_on_without_touching_the_original(links):
    watched = f"{RUN} -views all:every=0.25 -probes 1 -spectra_every 0.25"
    kgs(f"{watched} -output whole")
    kgs(f"{watched} -stop_after 60", code=75)
    subprocess.run(["cp", links, Path("kgs-run").resolve(), "copy"], check=True)
    before = contents("kgs-run")
    kgs("-resume -output copy")
    assert contents("kgs-run") == before
    assert_same_results("whole", "copy")


@pytest.mark.parametrize("linked", ["views", "views/all"])
def test_a_link_to_another_runs_views_is_not_written_through(linked):
    kgs(RUN, "-views", "all: every=0.25", "-stop_after", 30, code=75)
    before = contents("kgs-run")
    shutil.copytree("kgs-run", "copy")
    shutil.rmtree(Path("copy", linked))
    Path("copy", linked).symlink_to(Path("kgs-run", linked).resolve())
    for option in ("-resume", "-overwrite"):
        assert "through a link" in error_of(f"-output copy {option}")
    assert contents("kgs-run") == before


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_a_linked_lock_file_does_not_lock_the_original(link):
    for folder in ("kgs-run", "original"):
        os.mkdir(folder)
    Path("original/.kgs.lock").touch()  # as a killed run leaves it
    link(Path("original/.kgs.lock").resolve(), "kgs-run/.kgs.lock")
    with running(BUSY):
        kgs(f"{RUN} -output original")
        assert "in use" in error_of("-overwrite")


def test_links_made_during_a_run_keep_what_they_had():
    with running(BUSY) as launch:
        wait_for_more_snapshots()
        for name in ("diagnostics.csv", "snapshots.xdmf"):
            os.link(f"kgs-run/{name}", name)
        wait_for_more_snapshots()
        before = Path("diagnostics.csv").read_bytes(), Path("snapshots.xdmf").read_bytes()
        wait_for_more_snapshots()
        stop(launch)
    assert before == (Path("diagnostics.csv").read_bytes(), Path("snapshots.xdmf").read_bytes())
    assert Path("kgs-run/snapshots.xdmf").read_text().count("<Time") == len(snapshots("kgs-run"))


def save_by_renaming(text):
    Path("saved").write_text(text)
    os.rename("saved", TABLE)


@pytest.mark.parametrize("save, note", [
    (save_by_renaming, ""), (save_by_renaming, "# mine\n"), (TABLE.write_text, ""),
    (lambda text: TABLE.unlink(), "")], ids=["renamed", "edited", "rewritten", "deleted"])
def test_no_row_and_no_edit_is_lost_when_the_table_is_saved_over(save, note):
    with running(BUSY) as launch:
        wait_for_more_snapshots()
        text = note + TABLE.read_text()
        wait_for(lambda: TABLE.stat().st_size > len(text))  # rows that the editor has not seen
        save(text)
        wait_for_more_snapshots()
        log = stop(launch)
    if note:
        assert "diagnostics.csv.kept1" in log and Path(f"{TABLE}.kept1").read_text() == text


def test_a_hole_in_the_table_is_filled_again():
    """As when an editor cuts the file short between kgs's look at its size and kgs's write."""
    with running(BUSY) as launch:
        wait_for_more_snapshots()
        with open(TABLE, "r+b") as table:
            table.seek(100)
            table.write(bytes(50))
        stop(launch)
    assert b"\0" not in TABLE.read_bytes()


@pytest.mark.parametrize("resave", [
    lambda text: text.replace("\n", "\r"),
    lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    lambda text: text.replace(",", ";"),
    lambda text: text.replace(",", ";").replace(".", ","),
    lambda text: text.rstrip(),
    lambda text: text + "61,0.6\0\0\0\0,1\n6"],
    ids=["cr", "windows", "semicolons", "decimal commas", "no last line end", "torn by a crash"])
def test_a_table_that_was_saved_in_another_dialect_is_read(stopped, resave):
    TABLE.write_bytes(resave(TABLE.read_text()).encode())
    assert kgs("-resume").stderr == ""
    assert_same_results("whole", "kgs-run")


@pytest.mark.parametrize("resave, first_step", [
    (lambda lines: [line.replace(",", "\t") for line in lines], 61),
    (lambda lines: [line.rpartition(",")[0] for line in lines], 61),
    (lambda lines: lines[:1] + lines[:0:-1], 60),
    (lambda lines: lines[:9] + ["a remark"] + lines[9:], 0)],
    ids=["tabs", "a column fewer", "sorted", "a remark"])
def test_a_table_that_is_not_understood_is_set_aside(stopped, resave, first_step):
    text = "\n".join(resave(TABLE.read_text().splitlines())) + "\n"
    TABLE.write_text(text)
    assert "kept as kgs-run/diagnostics.csv.kept1" in kgs("-resume").stderr
    assert Path(f"{TABLE}.kept1").read_text() == text
    assert (diagnostics("kgs-run") == diagnostics("whole")[first_step:]).all()


@pytest.mark.parametrize("options, code", [("", 0), ("-stop_after 3", 75)])
def test_results_without_a_checkpoint_are_set_aside(options, code):
    kgs(f"{RUN} {options}", code=code)
    os.remove("kgs-run/checkpoint.h5")
    before = contents("kgs-run")
    assert "kept in kgs-run/kept1" in kgs("-resume -stop_after 1", code=75).stderr
    assert contents("kgs-run/kept1") == before and len(snapshots("kgs-run")) == 1
    kgs(f"{RUN} -overwrite")
    assert contents("kgs-run/kept1") == before


def test_a_run_that_left_only_its_initial_state_just_starts_again():
    os.mkdir("kgs-run")
    Path("kgs-run/STOP").touch()
    kgs(RUN, code=75)
    os.remove("kgs-run/STOP")
    shutil.move("kgs-run/checkpoint.h5", "kgs-run/checkpoint.h5.part")
    assert "starts again" in kgs("-resume").stderr
    kgs(f"{RUN} -output whole")
    assert sorted(os.listdir("kgs-run")) == sorted(os.listdir("whole"))


def test_a_link_that_would_take_frames_elsewhere_is_refused_at_the_first_launch():
    Path("scratch").mkdir()
    Path("kgs-run").mkdir()
    Path("kgs-run/views").symlink_to("../scratch")
    assert "through a link" in error_of(RUN, "-views", "all: every=0.25")
    kgs(RUN)


@pytest.mark.parametrize("name", ["series.csv", "spectra.csv"])
def test_a_users_table_that_starts_like_ours_is_left_alone(name):
    mine = "step,t,peak\n0,0,1\n90,0.9,2\n"
    kgs(RUN, "-stop_after", 5, code=75)
    Path("kgs-run", name).write_text(mine)
    for option in ("-resume", "-overwrite"):
        kgs(RUN, option)
        assert Path("kgs-run", name).read_text() == mine


def test_the_numbers_of_frames_that_were_moved_away_are_not_used_again():
    kgs("-grid 32 -stop_after 45 -views", "v: every=0.2", code=75)
    Path("kgs-run/views/v").rename("archive")
    kgs("-resume -stop_after 5", code=75)
    kgs("-resume")
    assert [path.name for path in sorted(Path("kgs-run/views/v").glob("frame_*"))] == [
        f"frame_00000{n}.h5" for n in (3, 4, 5)]


def test_overwrite_deletes_only_the_views_that_the_run_made():
    kgs(f"{RUN} -views theirs:every=0.5 -output other")
    kgs(f"{RUN} -views mid:every=0.5;gone:every=0.5 -stop_after 60", code=75)
    views = Path("kgs-run/views")
    for copy in ("backup", "mid.kept1"):
        shutil.copytree(views / "mid", views / copy)
    shutil.copytree("other/views/theirs", views / "theirs")
    (views / "mine").mkdir()
    for name in ("mine", "gone"):
        (views / name / "frames.xdmf").write_text("<Xdmf/>")
    users = {name: data for name, data in contents(views).items()
             if not name.startswith(("mid/", "gone/frame_"))}
    users["gone/frames.xdmf.kept1"] = users.pop("gone/frames.xdmf")
    assert "kept as kgs-run/views/mid.kept2" in kgs("-resume -views mid:stride=2").stderr
    kgs(f"{RUN} -overwrite")
    assert contents(views) == users

    assert "did not write" in kgs(f"{RUN} -overwrite -views theirs:every=0.5").stderr
    Path("kgs-run/snapshots.xdmf").write_text("<Xdmf/>")
    kgs(f"{RUN} -overwrite")
    assert contents(views) == {name.replace("theirs", "theirs.kept1"): data
                               for name, data in users.items()}
    assert Path("kgs-run/snapshots.xdmf.kept1").read_text() == "<Xdmf/>"


def test_overwrite_tells_the_views_of_kgs_0_2_0_from_their_copies():
    shutil.copytree(DATA / "format_2", "kgs-run")
    for copy in ("backup", "line.kept1"):
        shutil.copytree("kgs-run/views/line", f"kgs-run/views/{copy}")
    kgs(f"{RUN} -overwrite")
    assert os.listdir("kgs-run/views") == ["backup"]
    assert contents("kgs-run/views/backup") == contents(DATA / "format_2/views/line")


@pytest.mark.parametrize("moved", ["views/v", "views"])
def test_a_view_may_be_moved_away_at_any_moment(moved):
    os.mkdir("archive")
    with running("-grid 8 -t_end 3 -views v:every=0.01 -fft_plan estimate") as launch:
        for number in itertools.count():
            with contextlib.suppress(FileNotFoundError):
                os.rename(f"kgs-run/{moved}", f"archive/{number}")
            if launch.poll() is not None:
                break
            time.sleep(1e-4)
        assert launch.returncode == 0, launch.stdout.read()
    assert sorted(path.name for path in Path().rglob("frame_*")) == [
        f"frame_{n:06}.h5" for n in range(301)]
