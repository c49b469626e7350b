"""For tools/lint: a folder of src includes only those above it in docs/architecture.md's table.

A subfolder, such as src/spectral/fft, is private to its folder. Run this from the checkout's root.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PAGE = Path("docs/architecture.md")


def listed_folders() -> list[str]:
    """The first column of the page's first table."""
    table = re.search(r"(?m)(^\|.*\n)+", PAGE.read_text(encoding="utf-8"))
    return re.findall(r"(?m)^\| *`(\w+)`", table[0]) if table else []


def faults_in(source: Path, allowed: list[str]) -> Iterator[str]:
    for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
        if included := re.match(r'\s*#\s*include\s*"([^/"]+)/([^"]+)"', line):
            folder, rest = included.groups()
            if folder not in allowed:
                yield f"{source}:{number}: {folder} is not above {allowed[-1]} in {PAGE}"
            elif "/" in rest and folder != allowed[-1]:
                yield f"{source}:{number}: {folder}/{rest} is private to src/{folder}"


def faults() -> Iterator[str]:
    order = listed_folders()
    present = {path.name for path in Path("src").iterdir() if path.is_dir()}
    for name in sorted(present.symmetric_difference(order)):
        yield f"{PAGE}: {name} is {'missing from the table' if name in present else 'not in src'}"
    for index, name in enumerate(order):
        for source in sorted(Path("src", name).rglob("*.[ch]")):
            yield from faults_in(source, order[:index + 1])


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
