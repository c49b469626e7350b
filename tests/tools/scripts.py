"""Python scripts that use kgs, each in a process of its own."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from harness import ROOT, launcher


def start(script, ranks=1, **environment):
    """In its own process group, as a shell would start it."""
    Path("script.py").write_text(script)
    return subprocess.Popen([*(launcher(ranks) if ranks > 1 else []), sys.executable, "script.py"],
                            text=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, start_new_session=True,
                            env={**os.environ, "PYTHONPATH": str(ROOT / "tools"), **environment},
                            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def finish(process, code=0):
    try:
        printed = process.communicate(timeout=120)[0]
    finally:
        process.terminate()
    assert process.returncode == code, printed
    return printed


def is_advancing(pid):
    """The script writes its id just before it advances, and has since had the processor."""
    def ticks():
        return int(Path(f"/proc/{pid}/stat").read_text().split()[13])
    first = ticks()
    return lambda: ticks() > first + 10
