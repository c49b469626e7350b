"""The commands. Each module here has a `main(arguments)`, and this one reports how it ended."""

import importlib
import io
import os
import signal
import sys
from pathlib import Path

from kgs.errors import InputError, RunError


def entry_point() -> int:
    """Of the scripts that pip installs, which are named kgs-`tool`."""
    return main(Path(sys.argv[0]).resolve().name.removeprefix("kgs-"), sys.argv[1:])


def main(tool: str, arguments: list[str]) -> int:
    """Runs kgs-`tool` and returns its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a file's name may be any bytes
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch folders go
    try:
        importlib.import_module(f"kgs.cli.{tool}").main(arguments)
        sys.stdout.flush()
        return 0
    except InputError as error:
        return _fail(tool, str(error), 2)
    except RunError as error:
        return _fail(tool, str(error), 1)
    except MemoryError:
        return _fail(tool, "out of memory; use a larger machine or a coarser grid", 1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        if error.filename:
            return _fail(tool, f"{error.filename}: {error.strerror}", 2)
        return _fail(tool, str(error), 1)
    except KeyboardInterrupt:
        return _fail(tool, "interrupted", 130)


def _fail(tool: str, message: str, code: int) -> int:
    print(f"kgs-{tool}: error:", *message.splitlines(), file=sys.stderr)
    return code
