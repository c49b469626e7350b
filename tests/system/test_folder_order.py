"""The lint of the order of src's folders, on a small tree."""

import subprocess
import sys
from pathlib import Path

import pytest

from harness import ROOT

TREE = {
    "docs/architecture.md": "| folder |\n|---|\n| `low` |\n| `high` |\n\n| test |\n| `unit` |\n",
    "src/low/low.c": '#include "low/private/part.h"\n#include <sys/stat.h>\n',
    "src/high/high.c": '#include "low/low.h"\n',
}


@pytest.mark.parametrize("name, text, complaint", [
    ("src/high/high.h", '#include "high/more.h"', ""),
    ("src/low/private/part.h", '\n#include "high/high.h"', "part.h:2: high is not above low"),
    ("src/high/high.h", '#include "low/private/part.h"', "part.h is private to src/low"),
    ("src/low/low.h", '#include "../high/high.h"', ".. is not above low"),
    ("src/new/new.c", "", "new is missing from the table")])
def test_a_folder_includes_only_the_public_headers_of_those_above_it(name, text, complaint):
    for path, content in {**TREE, name: text}.items():
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(content)
    done = subprocess.run([sys.executable, ROOT / "tools/folder_order.py"], text=True,
                          capture_output=True)
    assert complaint in done.stderr
    assert done.returncode == len(done.stderr.splitlines()) == bool(complaint)
