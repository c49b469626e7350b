import argparse
import os
import re
import tempfile
from pathlib import Path

from . import builds, memory, network, overheads, races, scaling, tolerance, watching, work
from .bench import Bench

PARTS = {
    "steps": scaling.steps,
    "infinite": scaling.infinite,
    "terms": scaling.terms,
    "large": scaling.large,
    "threads": scaling.threads,
    "network": network.overlap,
    "memory": memory.peaks,
    "output": overheads.output,
    "diagnostics": overheads.diagnostics,
    "tolerance": tolerance.trials,
    "work": work.over_fixed_steps,
    "watching": watching.overheads,
    "frames": watching.frames,
    "start": overheads.start,
    "peer": races.tuned,
    "adaptive": races.adaptive,
    "poisson": races.poisson,
    "builds": builds.compare,
}


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else os.uname().machine


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/bench", description="Measures kgs, in all about 30 minutes. It needs "
        "6 GB of memory and an idle machine, and for the network, root.")
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the tool")
    parser.add_argument("--search", action="store_true",
                        help="seek the best methods and steps of the races and of the part work "
                        "anew, which takes an hour, and do not use those last found")
    parser.add_argument("--ranks", type=int, choices=(1, 2),
                        help="measure on only this many ranks (default: both)")
    parser.add_argument("--against", type=Path, metavar="BUILD",
                        help="the other build folder, for the part builds")
    arguments = parser.parse_intermixed_args()
    if set(arguments.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if "builds" in arguments.parts and not arguments.against:
        parser.error("the part builds needs --against BUILD")
    print(f"{processor()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.build) as scratch:
        bench = Bench(arguments.build.resolve(), Path(scratch).resolve(), arguments.quick,
                      arguments.search, [arguments.ranks] if arguments.ranks else [1, 2],
                      arguments.against and arguments.against.resolve())
        # For the solvers that run in this process.
        os.environ.update(KGS_PROGRAM=str(bench.build / "kgs"), XDG_CACHE_HOME=str(bench.cache))
        for name in arguments.parts or PARTS:
            PARTS[name](bench)


main()
