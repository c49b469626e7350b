"""Options as people type and save them, and bad input."""

import codecs
import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, contents, error_of, kgs, load

CLEAN = """# Größe
-grid 16,12
-c 10
-origin -pi,-1
-steps 1000
-t_end 0
-init_z "-sin(x) + 1"
-output "my run"
"""


def run_opts(*arguments):
    kgs("-overwrite", *arguments)
    return Path("my run/run.opts").read_text()


def test_a_file_means_the_same_however_it_is_saved_or_typed():
    Path("clean").write_text(CLEAN)
    due = run_opts("-options_file", "clean")
    assert "-origin -3.141592653589793,-1\n" in due and "-steps 1000\n" in due
    saved = [CLEAN.encode(encoding) for encoding in
             ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")]
    saved += [codecs.BOM_UTF16_BE + CLEAN.replace("\n", "\r\n").encode("utf-16-be")]
    typed = [[("\n", "\r\n"), ("-c 10", "--c 10"), ("16,12", "16x12"), ('"', "'")],
             [("\n", "\r"), ("-c 10", "-c=10"), ("16,12", "16, 12"), ("1000", "1e3")],
             [("-c 10", "-c = 10  # light"), ("16,12", "16 x 12"), ("-output ", "-output=")],
             [("-c 10", "\u2013C\u00a010"), ("-pi,-1", "\u2212pi, -1"), ("-t_end", "--t-end")],
             [('"my run"', "\u201cmy run\u201d"), ("\n-", " \\\n\t-"), ("16,12", "16\u00d712")],
             [("-c 10", "-c 2 * 5# light"), ('"-sin(x) + 1"', "-sin(x) + 1"), ("\n-st", " -st")]]
    for changes in typed:
        text = CLEAN
        for old, new in changes:
            text = text.replace(old, new)
        saved.append(text.encode())
    for data in saved:
        Path("variant").write_bytes(data)
        assert run_opts("-options_file", "variant") == due, data
    line = "--grid=16x12 \u2013c = 10 -origin -pi, -1 -steps 1e3 -t_end 0 -init_z '-sin(x) + 1'"
    assert run_opts(*shlex.split(line), "-output", "my run") == due


def test_the_command_line_wins_over_files_and_petscrc_is_ignored(monkeypatch):
    Path("base").write_text("-c 2\n-dt 0.1\n-dispersion 3\n-grid 8\n")
    Path("case").write_text("-dispersion 4\n-options_file base\n")
    Path(".petscrc").write_text("-length 1\n-help\nnonsense here\n")
    monkeypatch.setenv("PETSC_OPTIONS", "-length 1 -help")
    monkeypatch.setenv("PETSC_OPTIONS_YAML", "help: true")
    assert "Petsc" not in kgs("-c 5 -steps 3 -options_file case").stdout
    state = load("kgs-run")
    assert (state["c"], state["step"], state["dispersion"], state["length"]) == (5, 3, 4, 2 * np.pi)


def test_an_empty_options_file_is_warned_of():
    Path("case").write_text("# -c 2\n")
    assert "case holds no options" in kgs("-options_file case -dry_run").stderr


def test_a_step_count_past_32_bits_is_kept():
    assert "in 3000000000 steps" in kgs("-steps 3000000000 -dry_run").stdout


def test_durations_are_read_in_every_form():
    for typed, due in [("0.5s", "0.5s"), ("12h", "720m"), ("01:30:05", "5405s"),
                       ("2-03:00:00", "3060m")]:
        kgs(f"-grid 4 -t_end 0 -overwrite -checkpoint_every {typed}")
        assert f"-checkpoint_every {due}\n" in Path("kgs-run/run.opts").read_text()


@pytest.mark.parametrize("line, words", [
    ("-shceme ua2", "did you mean -scheme?"), ("-tend 1", "did you mean -t_end?"),
    ("-snapshot 1", "did you mean -snapshot_every?"), ("-scheme rk4", "ua1, ua2, filon2"),
    ("-colour 1", "unknown option -colour; kgs -help lists"), ("-walls 2", "kgs -help lists"),
    ("-c nan", "-c: unknown name"), ("-c -inf", "-c: unknown name"), ("-c default", "-c: unknown"),
    ("-c", "-c needs a value"), ("-c -dt 1", "-c needs a value"), ("-c 1/0", "not a finite"),
    ("-c 1e9", "1e-3 and 1e8"), ("-c 0,5", "decimal comma"), ("-dispersion 0", "other than 0"),
    ("-grid 64 64", "stray word '64'"), ("-grid 8,8,8,8", "at most three"),
    ("-grid 64-66", "-grid: must be from 1"), ("-grid 8.5", "whole number"),
    ("-grid 8,", "missing"), ("-grid 1e9,1e9", "2^48"), ("-length 6,28", "grid has 1 axis"),
    ("-grid 8,8 -origin -1 -2", "stray word '-2'"), ("case.opts", "-options_file"),
    ("-dt 0", "positive"), ("-dt 1e-300", "1e15 steps"), ("-dt 1 -steps 2", "cannot both"),
    ("-t_end -1", "before the start"), ("-snapshot_every 1e-9", "million"),
    ("-wall_limit 30", "not a duration"), ("-wall_limit 12:00", "not a duration"),
    ("-dealias maybe", "true or false"), ("-output -overwrit", "-output needs a value"),
    ("-scheme ua2 -dispersion 1",
     "use one of filon2, filon4, lobatto7, split6, tuned6, strang, limit"),
    ("-scheme ua1 -dispersion 1", "use one of filon2"),
    ("-init soliton -init_mode 2", "raise -c"), ("-init plane_wave -init_mode 1,1", "1 axis"),
    ("-init zero -init_file a", "cannot both"), ("-init_psi_re 1 -init_psi_abs 1", "cannot both"),
    ("-init_z 1/x", "-init_z is not finite at x = 0"), ("-init_z 1e200", "scale it down"),
    ("-init_z_t 'sin(x) + foo'", "\n    sin(x) + foo\n             ^"),
    ("-options_file nothing", "No such file"), ("-options_file /dev/zero", "limit of 100 MB"),
    ("-overwrite ''", "empty value"), ("-wall_limit 1-12h", "not a duration"),
    ("-init_z '-1<x<1 ? 1 : 0'", "chain of comparisons"), ("-origin -16\u00d7-8", "1 axis"),
    ("-output /dev/null", "not a folder"),
])
def test_bad_input_gets_one_message_and_touches_no_file(line, words):
    assert words in error_of("", *shlex.split(line))
    assert os.listdir() == [] and contents(os.environ["XDG_CACHE_HOME"]) == {}


@pytest.mark.parametrize("text, words", [
    (b"-grid 8\n-c 0,5\n", "case, line 2: -c: a decimal comma"),
    (b"\n\nc = 10\n", "case, line 3: stray word 'c'; did you mean -c"),
    (b"-output 'a b\n", "case, line 1: the quote ' is never closed"),
    (b"-output a b\n", "case, line 1: stray word 'b'"),
    (b"-c\n10\n", "case, line 1: -c needs a value"),
    (b"#\n-output caf\xe9\n", "case, line 2: the byte 0xE9 is not UTF-8"),
    (b"#\n-init_z x=3\n", "case, line 2: -init_z: an assignment"),
    (b"-output $SCRATCH/run\n", "case, line 1: variables are not expanded"),
    (b"-options_file case\n", "name itself"),
    (b"\x89HDF\r\n\x1a\n\0\0\0", "not a text file"),
])
def test_a_bad_file_is_refused_with_its_line(text, words):
    Path("case").write_bytes(text)
    assert words in error_of("-options_file case")


@pytest.mark.parametrize("line", ["-options_file nothing", "-grid 8,8 -init_z sqrt(5-y)"])
def test_a_fault_that_one_rank_sees_ends_all(line):
    error_of(line, ranks=3)
    assert os.listdir() == []


def test_help_and_the_manual_name_the_same_options():
    listed = set(re.findall(r"(?m)^  (-\w+)", kgs("-help").stdout))
    manual = (ROOT / "docs" / "options.md").read_text()
    assert len(listed) > 30 and {name for name in listed if f"`{name}" not in manual} == set()
    assert kgs("--version", ranks=2).stdout.count("kgs ") == 1
    assert os.listdir() == []


def test_options_of_any_length_that_kgs_records_are_read_again():
    """Each file is under 1 MB, and their run.opts is over."""
    Path("a").write_text("-integrals '" + ";".join(["x" + " " * 3900] * 150) + "'")
    Path("b").write_text("-probes '" + ";".join(["0" + " " * 3900] * 150) + "'")
    kgs("-grid 4 -t_end 0 -options_file a -options_file b")
    assert Path("kgs-run/run.opts").stat().st_size > 1.1e6
    kgs("-options_file kgs-run/run.opts -dry_run")
