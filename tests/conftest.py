import importlib
import os
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parent
sys.path[:0] = [str(TESTS), str(TESTS.parent / "tools")]
pytest.register_assert_rewrite("harness")


def pytest_configure(config):
    os.environ.update(importlib.import_module("harness").VARIABLES)
    config.addinivalue_line("markers", "slow: takes minutes, and runs only with KGS_SLOW=1")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and os.environ.get("KGS_SLOW") != "1":
        pytest.skip("slow: tools/check --slow runs it")


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    """Each test runs in an empty folder, with an empty cache of FFT plans elsewhere."""
    monkeypatch.chdir(tmp_path_factory.mktemp("work"))
    for name, value in {
        "XDG_CACHE_HOME": str(tmp_path_factory.mktemp("cache")),
        "OMPI_MCA_orte_tmpdir_base": str(tmp_path_factory.mktemp("mpi")),  # launches race for it
        "MPLCONFIGDIR": os.environ.get("MPLCONFIGDIR")  # its list of fonts is slow to make
        or str(tmp_path_factory.getbasetemp() / "matplotlib"),
    }.items():
        monkeypatch.setenv(name, value)
    return Path.cwd()
