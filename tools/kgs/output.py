"""Writes pictures and tables whole, and never over a file that these tools did not write.

A picture is ours if its metadata hold SIGNATURE, and a table if it starts with our header.
"""

import csv
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from kgs.errors import InputError

SIGNATURE = "Drawn by the kgs tools"


def claim_picture(path: Path) -> None:
    """Makes the folder, and refuses if a file of the user's is in the way."""
    if _is_taken(path) and not (path.is_file() and SIGNATURE.encode() in path.read_bytes()):
        raise _in_the_way(path)


def claim_table(path: Path, header: Sequence[str]) -> None:
    start = (",".join(header) + "\n").encode()
    if _is_taken(path) and not (path.is_file() and path.read_bytes().startswith(start)):
        raise _in_the_way(path)


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    claim_table(path, header)
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row]
                         for row in rows)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` once it is complete."""
    with tempfile.TemporaryDirectory(prefix=".kgs-", dir=path.parent) as folder:
        draft = Path(folder) / path.name
        yield draft
        draft.replace(path)


def _is_taken(path: Path) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write in {path.parent}: {reason}; change --output") from None
    return os.path.lexists(path)


def _in_the_way(path: Path) -> InputError:
    return InputError(f"{path} exists and the kgs tools did not write it; move it, or give "
                      "another --output")
