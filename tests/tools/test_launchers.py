"""The commands as a shell starts them, from the checkout and from an installed tree."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from harness import PROGRAM, ROOT, kgs

TOOLS = ROOT / "tools"


def shell(*command, code=0, **environment):
    done = subprocess.run(command, capture_output=True, text=True, timeout=120,
                          env={**os.environ, **environment})
    assert done.returncode == code, done.stderr
    return done.stdout if code == 0 else done.stderr


def test_a_renamed_link_works_beside_a_users_own_modules():
    Path("numpy.py").write_text("raise SystemExit(9)")
    Path("links").mkdir()
    Path("links/kgs-compare").symlink_to(TOOLS / "kgs-compare")
    Path("links/diff runs").symlink_to("kgs-compare")
    kgs("-grid 8 -steps 1 -output", "a $b")
    assert "0.0000e+00" in shell("links/diff runs", "a $b", "a $b")


def test_a_plot_needs_no_display_and_ignores_a_matplotlibrc():
    Path("matplotlibrc").write_text("backend: TkAgg\ntext.usetex: True\n")
    kgs("-grid 8,8 -steps 1")
    printed = shell(TOOLS / "kgs-plot", "kgs-run", "--kind", "fields", DISPLAY="")
    assert printed == "Wrote kgs-run/plots/fields.png\n"
    assert Path("kgs-run/plots/fields.png").read_bytes().startswith(b"\x89PNG")


def test_an_installed_tree_finds_its_own_package_and_program():
    prefix = Path("my prefix")
    shutil.copytree(TOOLS / "kgs", prefix / "lib/python3/dist-packages/kgs")
    (prefix / "bin").mkdir()
    shutil.copy(TOOLS / "kgs-study", prefix / "bin")
    (prefix / "bin/kgs").symlink_to(PROGRAM.resolve())
    message = shell(prefix / "bin/kgs-study", "error", "-gird", "8", code=2, KGS_PROGRAM="",
                    KGS_PYTHON=sys.executable)
    assert message.endswith("kgs-study: error: unknown option -gird; did you mean -grid?\n")


def test_a_missing_python_or_program_is_named():
    for variable in ("KGS_PYTHON", "KGS_PROGRAM"):
        message = shell(TOOLS / "kgs-study", "error", code=2, **{variable: "./missing"})
        assert message.count("\n") == 1 and variable in message and "./missing" in message
