"""The options files in jobs/ run as they are shipped. The slow tests of test_experiments.py run
those to their end that are only begun here, but for the one that needs a cluster."""

import pytest

from harness import ROOT, diagnostics, kgs


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("jobs/*.opts")))
def test_an_example_runs_without_a_warning(name):
    case = ROOT / "jobs" / f"{name}.opts"
    if name.startswith(("large", "merging")):
        ranks = 256 if name.startswith("large") else 2
        warnings = kgs(f"-dry_run {ranks} -options_file", case).stderr.splitlines()
        assert [line for line in warnings if "more on the disk" not in line] == []
        return
    short = "-t_end 0.5" if name.startswith(("breathing", "kicked")) else ""
    done = kgs(f"{short} -output out -options_file", case)
    assert done.stderr == ""
    rows = diagnostics("out")
    if "dissipation" in done.stdout:
        assert rows["mass"][-1] < 0.99 * rows["mass"][0]
    else:
        assert abs(rows["energy"] / rows["energy"][0] - 1).max() < 1e-4
