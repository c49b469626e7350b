"""What -tolerance costs besides its steps."""

import csv
from pathlib import Path

from .bench import Bench, row, table

JOBS = Path(__file__).resolve().parents[2] / "jobs"
CASES = {
    "smooth": "-tolerance 1e-8 -t_end 120",
    "c = 20": "-c 20 -tolerance 1e-8 -t_end 14",
    "c = 1000": "-c 1000 -tolerance 1e-10 -t_end 150",
    "collision": f"-options_file {JOBS}/colliding_solitons_1d.opts -tolerance 1e-9 -t_end 130 "
                 "-snapshot_every 130",
    "collapse": "-grid 2048 -length 20 -origin -10 -init_psi_abs 60*exp(-x^2) -t_end 3 "
                "-tolerance 1e-8",
    "2D": "-grid 128,128 -c 10 -tolerance 1e-8 -t_end 25",
    "3D": "-grid 32,32,32 -c 20 -tolerance 1e-8 -t_end 15",
}


def trials(bench: Bench) -> None:
    table("Trials and tabulations under -tolerance",
          "case", "steps", "in trials", "tabulations", "share")
    for name in ["smooth"] if bench.quick else CASES:
        events = bench.profile(f"{CASES[name]} -output tolerance")
        with open(bench.scratch / "tolerance" / "diagnostics.csv") as file:
            steps = int(list(csv.DictReader(file))[-1]["step"])
        stepping = events["Step"].seconds * steps / events["Step"].calls
        choosing = events["ChooseStep"].seconds
        row(name, steps, events["Step"].calls - steps, events["Symbols"].calls,
            f"{choosing / (choosing + stepping):.1%}")
