"""What is shipped works as shipped: the manual's commands, and the installation."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import DATA, PROGRAM, ROOT, SANITIZED, diagnostics, kgs

BUILD = PROGRAM.parent
ON_DEBIAN = shutil.which("dpkg-shlibdeps") and Path(shutil.which("mpirun")).match("/usr/bin/*")


def shell(script, **variables):
    done = subprocess.run(["bash", "-euc", script], capture_output=True, text=True, timeout=300,
                          stdin=subprocess.DEVNULL,
                          env={**os.environ, "PYTHON": sys.executable, **variables})
    assert done.returncode == 0, script + done.stdout + done.stderr
    return done.stdout + done.stderr


def blocks(page):
    return re.findall(r"```(sh|python)\n(.*?)```", (ROOT / page).read_text(), re.S)


def test_the_commands_of_the_readme_run():
    """All but tools/check, which is running this."""
    for name, target in dict(build=BUILD, tools=ROOT / "tools", jobs=ROOT / "jobs").items():
        Path(name).symlink_to(target)
    for _, script in blocks("README.md"):
        shell(re.sub(r"(?m)^tools/check.*", "", script))
    assert {path.parent.parent.name for path in Path().glob("runs/*/plots/fields.png")} == {
        "demo", "packet"}


def test_getting_started_runs():
    for language, text in blocks("docs/getting-started.md"):
        Path("block.py").write_text(text)
        log = shell(text if language == "sh" else '"$PYTHON" block.py',
                    PATH=f"{BUILD}:{os.environ['PATH']}")
        assert "warning" not in log
    assert diagnostics("finer")["t"][-1] == 6


@pytest.mark.slow
def test_the_page_on_watching_runs():
    for name, target in dict(build=BUILD, tools=ROOT / "tools").items():
        Path(name).symlink_to(target)
    (_, commands), (_, program) = blocks("docs/watching.md")
    Path("block.py").write_text(program)
    log = shell(commands + '"$PYTHON" block.py', PYTHONPATH="tools")
    assert "warning" not in log and "mid_animation.gif" in log
    assert float(log.split()[-1]) == pytest.approx(diagnostics("runs/watched")["mass"][-1])


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page, name)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
                anchors = [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
                assert anchor in anchors, (page, name, anchor)


FROM_PYTHON = """
import os, kgs
solver = kgs.Solver(grid=32, fft_plan="estimate")
solver.advance(1)
assert (kgs.simulate("simulated", grid=32, fft_plan="estimate").psi[-1] == solver.psi).all()
assert kgs.__file__.startswith(os.getcwd()) and "/usr/lib" in next(
    line.split(os.getcwd())[1] for line in open("/proc/self/maps") if "libkgs" in line)
"""


@pytest.mark.skipif(SANITIZED, reason="a sanitized library needs a sanitized caller")
def test_pip_installs_the_package_beside_an_installed_kgs(monkeypatch):
    monkeypatch.delenv("KGS_PROGRAM", raising=False)
    log = shell("""
        cmake --install "$BUILD" --prefix usr
        cp -R "$ROOT/tools" .
        "$PYTHON" -m venv --system-site-packages --without-pip venv
        export PATH=$PWD/venv/bin:$PWD/usr/bin:$PATH
        python3 -m pip install --no-build-isolation --no-index --no-cache-dir ./tools
        rm -r tools usr/lib/python3
        python3 -c "$FROM_PYTHON"
        venv/bin/kgs-compare simulated simulated
    """, BUILD=str(BUILD), ROOT=str(ROOT), FROM_PYTHON=FROM_PYTHON)
    assert f"Successfully installed kgs-{kgs('-version').stdout.split()[1]}" in log
    assert "0.0000e+00" in log and Path("venv/bin/kgs-plot").exists()


@pytest.mark.skipif(SANITIZED, reason="a sanitized library needs a sanitized caller")
@pytest.mark.parametrize("install", [
    'cmake --install "$BUILD" --prefix first && mv first usr',
    pytest.param('cpack --config "$BUILD/CPackConfig.cmake" -B . && dpkg-deb -x kgs_*.deb .',
                 marks=pytest.mark.skipif(not ON_DEBIAN, reason="needs Debian's libraries"))])
def test_an_installation_works_outside_the_checkout(install, monkeypatch):
    monkeypatch.delenv("KGS_PROGRAM", raising=False)
    shell(install, BUILD=str(BUILD))
    log = shell("""
        export PATH=$PWD/usr/bin:$PATH
        kgs -options_file usr/share/kgs/jobs/bao_zhao_1d.opts -snapshot_every 0.5
        kgs-plot runs/bao_zhao
        kgs-study error -grid 32
        PYTHONPATH=usr/lib/python3/dist-packages PATH=${PATH#*:} "$PYTHON" -c "$FROM_PYTHON"
        cmake -S usr/share/doc/kgs/docs/example -B example -DCMAKE_PREFIX_PATH="$PWD/usr"
        cmake --build example
        mpirun -np 2 example/example
        export PKG_CONFIG_PATH=$(dirname "$(find "$PWD/usr" -name kgs.pc)")
        cc usr/share/doc/kgs/docs/example/example.c $(pkg-config --cflags --libs kgs) -lm
        LD_LIBRARY_PATH=$PKG_CONFIG_PATH/.. ./a.out
    """, FROM_PYTHON=FROM_PYTHON)
    assert log.count("t = 1.00  mass = 3.141592653590") == 2
    assert Path("runs/bao_zhao/plots/fields.png").exists()
    assert Path("usr/share/kgs/jobs/kgs.sbatch").exists()


@pytest.mark.skipif(SANITIZED, reason="a sanitized library needs a sanitized caller")
def test_a_program_of_release_0_1_0_runs_with_this_library():
    """That release's own header and example, under its soname."""
    log = shell("""
        mpicc -I "$OLD" "$OLD/example.c" -L "$BUILD" -l:libkgs.so.0 -lm
        LD_LIBRARY_PATH=$BUILD mpirun -np 2 ./a.out
    """, OLD=str(DATA / "api_0.1.0"), BUILD=str(BUILD))
    assert log.splitlines()[3:] == [
        "t = 1.00  mass = 3.141592653590  energy = 1.570796326795  max |psi| = 0.707121"]


def test_an_installation_into_an_environment_is_found_by_its_python():
    log = shell("""
        "$PYTHON" -m venv --system-site-packages --without-pip env
        cmake --install "$BUILD" --prefix env
        env/bin/python -c 'import kgs; print(kgs.__file__)'
    """, BUILD=str(BUILD))
    assert log.endswith(f"{Path.cwd()}/env/lib/python3/dist-packages/kgs/__init__.py\n")
