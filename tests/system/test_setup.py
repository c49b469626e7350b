"""Where tools/setup.sh gets the libraries from, with stand-ins for the programs that it calls."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import ROOT, kgs

CONDA = """echo "${0##*/} $* cache=$CONDA_PKGS_DIRS" >>calls
mkdir -p "$5/etc/conda/activate.d"
echo 'export ACTIVATED=yes$NOT_SET' >"$5/etc/conda/activate.d/package.sh" """


def stand_in(name, script=""):
    Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
    Path("bin", name).chmod(0o755)


@pytest.fixture(autouse=True)
def bare_machine(scratch):
    """A checkout, and a PATH with only the shell's utilities."""
    for folder in ("tools", "bin"):
        Path(folder).mkdir()
    for name in ("setup.sh", "environment.txt"):
        shutil.copy(ROOT / "tools" / name, "tools")
    for name in "bash cat cmp cp dirname grep mkdir mktemp realpath rm nproc".split():
        Path("bin", name).symlink_to(shutil.which(name))


def prepare(tool="demo", then="", code=0, **variables):
    """What it prints, and the calls of the stand-ins. The machine is not Debian 12."""
    Path("calls").write_text("")
    done = subprocess.run(
        ["bash", "-euc", "source tools/setup.sh; is_debian_12() { false; }\n"
         f'prepare {tool}; echo "stack=$stack python=$python"; {then}'],
        env={"PATH": str(Path("bin").resolve()), **variables}, text=True, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, stdin=subprocess.DEVNULL)
    assert done.returncode == code, done.stdout
    return done.stdout + Path("calls").read_text()


def load_modules():
    for name in ("cmake", "mpirun", "pkg-config", "python3"):
        stand_in(name)


@pytest.mark.parametrize("program", ["micromamba", "mamba", "conda"])
def test_an_environment_is_made_once_inside_the_checkout_from_conda_forge(program, scratch):
    stand_in(program, CONDA)
    log = prepare(then='echo "$ACTIVATED ${PATH%%:*} ${PETSC_DIR-unset}"', PETSC_DIR="/a/module")
    assert f"\nyes {scratch}/.conda/mpich/bin unset\n" in log
    assert (f"{program} create --yes --quiet --prefix {scratch}/.conda/mpich --override-channels "
            f"--channel conda-forge --file {scratch}/tools/environment.txt mpich "
            f"cache={scratch}/.conda/packages\n") in log
    assert "--yes" not in prepare()
    with open("tools/environment.txt", "a") as packages:
        packages.write("scipy\n")
    assert f"{program} install " in prepare()


def test_an_environment_whose_making_failed_is_made_again():
    stand_in("micromamba", CONDA + "; exit 1")
    assert "stack=" not in prepare(code=1)
    stand_in("micromamba", CONDA)
    assert "micromamba create " in prepare()


def test_without_conda_it_says_what_is_missing_and_how_to_get_one():
    log = prepare(code=1)
    assert "cmake is not on the PATH" in log and "micromamba-installation" in log
    assert not Path(".conda").exists()


def test_modules_that_suffice_are_used_unless_conda_is_asked_for():
    stand_in("micromamba", CONDA)
    load_modules()
    assert prepare("check") == "stack=shell python=python3\n"
    assert "environment.txt openmpi" in prepare(KGS_CONDA="openmpi")
    assert "mpich or openmpi, not lam" in prepare(KGS_CONDA="lam", code=2)


@pytest.mark.parametrize("broken, script, reason", [
    ("cmake", "echo PETSc was not found >&2; exit 1", "PETSc was not found"),
    ("pkg-config", "exit 1", "cmocka was not found"), ("python3", "exit 1", "with h5py")])
def test_modules_that_do_not_suffice_give_way_to_conda_with_the_reason(broken, script, reason):
    stand_in("micromamba", CONDA)
    load_modules()
    stand_in(broken, script)
    log = prepare("check", KGS_PYTHON="python3")
    assert reason in log and "stack=conda" in log


def test_a_build_folder_is_configured_anew_only_for_another_mpi():
    load_modules()
    prepare(then="build build all")
    Path("build/CMakeCache.txt").touch()
    prepare(then="build build all")
    assert Path("build/CMakeCache.txt").exists()
    Path("bin/mpirun").rename("mpiexec.hydra")
    Path("bin/mpirun").symlink_to("../mpiexec.hydra")
    prepare(then="build build all")
    assert not Path("build/CMakeCache.txt").exists()


def test_the_recipe_has_the_version_of_the_program():
    version = re.search(r"(?m)^  version: (.*)", (ROOT / "tools/recipe/recipe.yaml").read_text())[1]
    assert kgs("-version").stdout == f"kgs {version}\n"
