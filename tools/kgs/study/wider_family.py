"""A seeded family of runs of the wider system under -tolerance, with c from 1 to 100 and ∞."""

import math

from kgs.study.members import Draw, Member, Options, members_of, short


def _speed(draw: Draw) -> float:
    return math.inf if draw.even(0, 1) < 0.3 else draw.logarithmic(1, 100)


def _waves(draw: Draw, c: float, height: float, longest: float = 16) -> Options:
    """Low modes of ψ. At finite c they shed a free wave of z, which may have another on top."""
    state = {**draw.torus(2, 192, 64),
             "init_psi_re": f"{short(height):g}*(1+{draw.modes(0.4, 0.5)})",
             "init_psi_im": f"{short(height):g}*({draw.modes(0.3, 0.5)})",
             "t_end": draw.logarithmic(3, longest / draw.dim)}
    if c < math.inf and draw.one_of(True, False):
        state["init_z"] = draw.modes(0.3, 0.5)
    return state


def _yukawa(draw: Draw, c: float) -> Options:
    m = draw.one_of(1, draw.logarithmic(0.5, 3))
    return {"z_mass": m, "coupling": draw.one_of(1, 1, -1),
            **_waves(draw, c, draw.even(0.6, 1.4) * m)}


def _cloud(draw: Draw, c: float) -> Options:
    """A kicked ground state or a packet, well inside a trap."""
    box: Options = ({"grid": "192", "length": 28, "origin": -14} if draw.dim == 1 else
                    {"grid": "64,64", "length": 18, "origin": -9})
    state = draw.one_of({"init_ground": draw.logarithmic(0.5, 5)},
                        {"init_psi_abs": f"{draw.even(0.3, 1.2):g}*exp(-r^2/{draw.even(1, 3):g})"})
    return {"z_mass": 1, "cubic": draw.one_of(0, draw.logarithmic(0.5, 10)), **box, **state,
            "init_psi_arg": f"{draw.even(0.3, 2) / draw.dim:g}*x",
            "t_end": draw.logarithmic(2, 8 / draw.dim)}


def _trap(draw: Draw, c: float) -> Options:
    lattice = draw.one_of("", f"+{draw.even(0.2, 2):g}*cos(x)^2")
    return {"potential": f"{draw.even(0.3, 0.8):g}*r^2{lattice}", **_cloud(draw, c)}


def _driven(draw: Draw, c: float) -> Options:
    """The trap is squeezed or shaken, or a bump travels through it."""
    size, omega = draw.even(0.05, 0.3), draw.logarithmic(0.5, 20)
    return {"potential": draw.one_of(f"r^2/2*(1+{size:g}*sin({omega:g}*t))",
                                     f"r^2/2+{size:g}*x*sin({omega:g}*t)",
                                     f"r^2/2+{short(5 * size):g}*exp(-(x+6-2*t)^2)"),
            **_cloud(draw, c)}


def _pulse(draw: Draw, c: float) -> Options:
    """Nothing happens until late in the run, when the potential is on for 1/500 to 1/50 of it."""
    t_end = draw.logarithmic(5, 30 / draw.dim)
    when, width = short(draw.even(0.6, 0.95) * t_end), short(draw.logarithmic(1e-3, 1e-2) * t_end)
    height = short(draw.logarithmic(0.01, 1) / width)
    return {"z_mass": 1, **draw.torus(1, 64, 32), "init_psi_re": draw.logarithmic(1e-3, 0.3),
            "potential": f"{height:g}*cos(x)*exp(-((t-{when:g})/{width:g})^2)", "t_end": t_end}


def _cubic(draw: Draw, c: float) -> Options:
    """It repels or attracts, with z or alone as in Gross–Pitaevskii."""
    beta = draw.one_of(draw.logarithmic(0.3, 10), -draw.even(0.2, 1) / draw.dim)
    coupling = draw.one_of(0, 1) if c == math.inf else 1
    return {"z_mass": 1, "coupling": coupling, "cubic": beta,
            **_waves(draw, c, draw.even(0.4, 0.9))}


def _fractional(draw: Draw, c: float) -> Options:
    r, s = draw.even(0.6, 1.5), draw.even(0.6, 1.3)
    r, s = draw.one_of((r, s), (1, s), (r, 1))
    return {"z_mass": 1, "power_z": r, "power_psi": s, **_waves(draw, c, draw.even(0.5, 1), 10)}


def _zakharov(draw: Draw, c: float) -> Options:
    """A packet that digs its own well, and radiates sound."""
    return {"z_mass": 0, "coupling": 0, "coupling_gradient": 1, "dispersion": 1,
            **draw.strip(40, 384), "init_psi_arg": f"{draw.even(-1, 1):g}*x",
            "init_psi_abs": draw.bump(draw.even(0.5, 1.3) / draw.dim, 0, draw.even(1.5, 3)),
            "t_end": draw.logarithmic(2, 8 / draw.dim)}


def _poisson(draw: Draw, c: float) -> Options:
    """Jeans's instability in a box, or a cloud that falls together in free space."""
    system: Options = {"z_mass": 0, "coupling": draw.logarithmic(0.5, 4 * math.pi)}
    height = draw.even(0.5, 1) / math.sqrt(system["coupling"])
    if c < math.inf or draw.one_of(True, False):
        return {**system, **_waves(draw, math.inf, height, 10)}
    return {**system, "isolated": True, "grid": ",".join([str(384 // draw.dim ** 2)] * draw.dim),
            "length": 48, "origin": -24, "init_psi_abs": f"{short(height):g}*exp(-r^2/6)",
            "t_end": draw.logarithmic(2, 4)}


_KINDS = (_yukawa, _trap, _driven, _pulse, _cubic, _fractional, _zakharov, _poisson)


def wider_family() -> list[Member]:
    """Fifteen runs of each kind in 1D, and one in 2D."""
    return [member for dim, count in ((1, 15), (2, 1)) for kind in _KINDS
            for member in members_of(kind, dim, count, _speed)]
