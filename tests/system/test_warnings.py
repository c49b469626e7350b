"""Each warning names the true cause, again only when that has grown, and a sound run has none."""

import re
import shutil

import pytest

from harness import DATA, diagnostics, distance, kgs

SOLITON = "-init soliton -c 3 -length 40 -origin -20 -grid 1024 -dt 0.05 -t_end 500"
MARGINAL = "-init_psi_re 2+cos(x) -t_end 3"


def growing(stderr, pattern):
    """The sizes in warnings that all match the pattern, each ten times the last to two digits."""
    sizes = [float(re.search(pattern, line)[1]) for line in stderr.splitlines()]
    assert sizes and all(later > 9 * earlier for earlier, later in zip(sizes, sizes[1:]))
    return sizes


@pytest.mark.parametrize("change, mend", [
    ("-filter false", "-filter true"), ("-scheme strang", "a scheme that suits long runs")])
def test_a_resonant_step_is_blamed_and_not_the_grid(change, mend):
    warnings = kgs(f"{SOLITON} {change} -diagnostics_every 0.5").stderr
    growing(warnings, rf"drifted by (\S+) .*smaller -dt.*{mend}")
    assert "grid" not in warnings
    assert diagnostics("kgs-run")["tail"].max() > 1e-4  # where the grid would be blamed


def test_the_filter_leaves_nothing_to_warn_of():
    assert kgs(SOLITON).stderr == ""


def test_limit_warns_where_the_coupling_matters_and_is_not_held_to_the_energy():
    assert kgs("-scheme limit -c 30").stderr == ""
    for options in "", "-c 30 -init_psi_re c*(1+0.3*cos(x))", "-c 30 -t_end 200":
        [warning] = kgs(f"-scheme limit -overwrite {options}").stderr.splitlines()
        assert "drops the coupling" in warning


def test_a_grid_that_becomes_too_coarse_is_blamed_and_not_the_step():
    warnings = kgs(f"-grid 32 {MARGINAL}").stderr
    growing(warnings, r"holds (\S+) .*finer -grid")
    assert "-dt" not in warnings


def test_a_fault_that_grows_tenfold_is_told_again():
    """A wave that is barely resolved collapses. The first warning is the wave's own."""
    warnings = kgs("-grid 32,32,32 -length 40 -origin -20 -init_waves frequency=0.07 -dt 0.1 "
                   "-init_psi_abs 1.05*psi_abs -t_end 30 -fft_plan estimate").stderr
    told = growing("\n".join(line for line in warnings.splitlines() if "solution is not" in line),
                   r"holds (\S+) ")
    assert 10 * told[-1] > diagnostics("kgs-run")["tail"].max() > 0.5


def test_dealiasing_says_what_it_cuts_and_promises_no_mass():
    done = kgs(f"-grid 32 {MARGINAL} -dealias")
    growing(done.stderr, r"-dealias cuts (\S+) ")
    assert "conserves mass" not in done.stdout
    assert kgs(f"-grid 128 {MARGINAL} -dealias -overwrite").stderr == ""
    cut = kgs("-grid 16,4 -init_psi_re 4*cos(x)+3*sin(6*x) -dealias -overwrite", ranks=2).stderr
    assert "cuts 6.0e-01 of the norm from the initial state" in cut


@pytest.mark.parametrize("ranks", [1, 3])
def test_matter_that_leaves_an_isolated_field_is_told_of(ranks):
    """The ball has the diameter 16. Unequal lumps fit it, but not around their centre of mass."""
    case = ("-grid 96,96 -length 32 -origin -16 -c inf -z_mass 0 -isolated -coupling 0.01 "
            "-t_end 0.1 -overwrite -init_psi_abs")
    assert kgs(case, "exp(-(x+5)^2-y^2)+0.3*exp(-(x-5)^2-y^2)", ranks=ranks).stderr == ""
    [warning] = kgs(case, "exp(-(x+11)^2-y^2)+exp(-(x-11)^2-y^2)", ranks=ranks).stderr.splitlines()
    assert "of the mass lies outside a ball of diameter 16" in warning


def test_a_mean_that_a_massless_field_drops_is_told_of():
    assert kgs("-grid 16 -z_mass 0 -init_z cos(x)").stderr == ""
    assert "means of z and z_t" in kgs("-grid 16 -z_mass 0 -init_z_t 1+cos(x) -overwrite").stderr


@pytest.mark.parametrize("system", [
    "-potential 3*t*cos(x)", "-coupling 0 -init_z 1+cos(x) -init_psi_re 1+0.5*sin(x)"])
def test_an_energy_that_is_not_conserved_is_not_blamed_on_the_step(system):
    assert kgs(f"-grid 64 {system}").stderr == ""
    energy = diagnostics("kgs-run")["energy"]
    assert abs(energy[-1] / energy[0] - 1) > 0.01


def test_split6_warns_of_a_step_that_misses_the_carrier():
    assert "here it is 9" in kgs("-scheme split6 -c 30 -dry_run").stderr
    assert kgs("-scheme split6 -c 20 -dry_run").stderr == ""


def test_an_old_checkpoint_stays_unfiltered_unless_the_filter_is_given():
    for name, more in dict(plain="", off="-filter false", on="-filter").items():
        shutil.copytree(DATA / "format_1", name)
        kgs(f"-resume -output {name} -dt 0.25 {more}")
    assert distance("plain", "off") == 0 < 1e-6 < distance("plain", "on")


def test_a_pending_kick_keeps_the_filter_that_it_had():
    run = "-grid 32 -init rough -dt 0.125"
    kgs(f"{run} -stop_after 4 -output a", code=75)
    open("a/STOP", "w").close()  # so that the new options get a checkpoint without a step
    kgs("-resume -filter false -output a", code=75)
    shutil.move("a/STOP", "STOP")
    kgs("-resume -output a")
    kgs(f"{run} -t_end 0.5 -output b")
    kgs("-init_file b/snapshot_000001.h5 -dt 0.125 -filter false -output c")
    assert distance("a", "c") < 1e-13
