import argparse
import os
import re
import tempfile
from pathlib import Path

from . import memory, network, overheads, peer, scaling, tolerance, watching
from .bench import Bench

PARTS = {
    "steps": scaling.steps,
    "threads": scaling.threads,
    "network": network.overlap,
    "memory": memory.peaks,
    "output": overheads.output,
    "diagnostics": overheads.diagnostics,
    "tolerance": tolerance.overhead,
    "watching": watching.overheads,
    "frames": watching.frames,
    "start": overheads.start,
    "peer": peer.compare,
}


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else os.uname().machine


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/bench", description="Measures kgs, in all about 20 minutes. It needs "
        "6 GB of memory and an idle machine, and for the network, root.")
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the tool")
    parser.add_argument("--search", action="store_true",
                        help="seek the peer's best method anew, which takes an hour, and do not "
                        "start from the efforts last found")
    arguments = parser.parse_args()
    if set(arguments.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    print(f"{processor()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.build) as scratch:
        bench = Bench(arguments.build.resolve(), Path(scratch).resolve(), arguments.quick,
                      arguments.search)
        for name in arguments.parts or PARTS:
            PARTS[name](bench)


main()
