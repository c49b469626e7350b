"""A seeded family of runs of the paper's system under -tolerance, with c from 0.5 to 20."""

import math

from kgs.study.members import Draw, Member, Options, members_of, short


def _low_modes(draw: Draw, c: float, psi: float, z: float, k: float) -> Options:
    return {"init_psi_re": f"{short(psi):g}*(1+{draw.modes(0.4, k)})",
            "init_psi_im": f"{short(psi):g}*({draw.modes(0.3, k)})",
            "init_z": draw.modes(z, k), "init_z_t": f"c^2*({draw.modes(z, k)})"}


def _duration(draw: Draw, low: float, high: float) -> Options:
    """Runs in 2D are shorter, since a strong one would collapse."""
    return {"t_end": draw.logarithmic(low, high if draw.dim == 1 else math.sqrt(low * high))}


def _weak(draw: Draw, c: float) -> Options:
    return {**draw.torus(1, 64, 48), **_low_modes(draw, c, draw.even(0.1, 0.6), 0.4, 1),
            **_duration(draw, 1, 12)}


def _strong(draw: Draw, c: float) -> Options:
    """|ψ| is of size c, so that z is of size 1."""
    psi = draw.even(0.5, 1.1) * c / draw.dim
    return {**draw.torus(2, 192, 64), **_low_modes(draw, c, psi, draw.one_of(0.05, 0.8), 0.5),
            **_duration(draw, 1, 6)}


def _packet(draw: Draw, height: float) -> Options:
    return {"init_psi_abs": draw.bump(height, draw.even(-4, 4), draw.even(1.5, 3)),
            "init_psi_arg": f"{draw.even(-3, 3) / draw.dim:g}*x"}


def _packets(draw: Draw, c: float) -> Options:
    z = draw.bump(draw.even(0.1, 1.5), draw.even(-4, 4), draw.even(1.5, 3))
    return {**draw.strip(40, 384), **_packet(draw, draw.even(0.3, 1.2) * math.sqrt(c)),
            "init_z": f"{z}*cos({draw.even(0, 3) / draw.dim:g}*x)", **_duration(draw, 2, 10)}


def _faint_psi(draw: Draw, c: float) -> Options:
    return {**draw.strip(40, 256), **_packet(draw, draw.logarithmic(1e-9, 1e-3)),
            "init_z": draw.bump(draw.even(0.5, 2), 0, draw.even(1, 3) * draw.dim ** 0.5),
            **_duration(draw, 2, 10)}


def _faint_z(draw: Draw, c: float) -> Options:
    """ψ is small too, or it would raise z at once."""
    z = draw.logarithmic(1e-9, 1e-4) * draw.one_of(0, 1)
    return {**draw.strip(40, 256), **_packet(draw, draw.logarithmic(1e-3, 0.1)),
            "init_z": draw.bump(z, draw.even(-4, 4), 2), **_duration(draw, 2, 10)}


def _ripples(draw: Draw, c: float) -> Options:
    """A short wave in one field, on top of long ones."""
    k = round(draw.even(15, 60) if draw.dim == 1 else draw.even(12, 20))
    state = _low_modes(draw, c, draw.even(0.3, 1), draw.one_of(1e-3, 0.3), 1)
    field = draw.one_of("init_z", "init_psi_re")
    state[field] += f"+{draw.logarithmic(1e-5, 1e-2):g}*cos({k}*x)"
    box = {"grid": 256 if draw.dim == 1 else "96,32", "length": "2*pi"}
    return {**box, **state, **_duration(draw, 0.5, 2)}


def _noise(draw: Draw, c: float) -> Options:
    state = _low_modes(draw, c, draw.even(0.2, 0.8) * math.sqrt(c) / draw.dim, 0.3, 0.5)
    state[draw.one_of("init_z", "init_psi_re")] += f"+{draw.logarithmic(1e-9, 1e-4):g}*noise(1)"
    return {**draw.torus(2, 96, 48), **state, **_duration(draw, 1, 8)}


def _collision(draw: Draw, c: float) -> Options:
    """Two solitary waves, or in 2D two packets, which meet in the last third of the run."""
    if draw.dim == 2:
        k, height = draw.even(1.5, 2.5), draw.even(0.15, 0.3) * c
        return {**draw.strip(40, 384), "t_end": short(12 / k),
                "init_psi_abs": f"{draw.bump(height, -9, 2)}+{draw.bump(height, 9, 2)}",
                "init_psi_arg": f"-{k:g}*abs(x)"}
    speed = short(min(draw.even(0.4, 0.6) * c, draw.even(1, 2)))
    waves = (f"frequency={draw.even(0.3, 0.7):g} at={-12 * side} velocity={side * speed:g} "
             f"phase={draw.even(0, 6):g}" for side in (1, -1))
    return {**draw.strip(64, 768), "init_waves": "; ".join(waves),
            "t_end": short(draw.even(14, 17) / speed)}


def _well(draw: Draw, c: float) -> Options:
    """A fast and faint packet reaches a well in z late in the run."""
    k, length = draw.even(3, 6) / draw.dim ** 0.5, 100 // draw.dim
    start = -0.3 * length
    return {**draw.strip(length, 512 if draw.dim == 1 else 384),
            "init_z": draw.bump(draw.even(0.5, 2), 0, draw.even(2, 4)),
            "init_psi_abs": draw.bump(draw.logarithmic(1e-4, 0.1), start, 4 / draw.dim),
            "init_psi_arg": f"{short(k):g}*x", "t_end": short(-start * draw.even(1, 1.3) / k)}


def _instability(draw: Draw, c: float) -> Options:
    """A uniform wave with a tiny seed, in the mode that grows fastest at large c: at the rate K/2.

    The run ends soon after the seed has grown to full size, and in 2D just before.
    """
    k, periods = draw.one_of(1, 1.5), 2 // draw.dim
    psi = short(k * math.sqrt((c * c + k * k) / 2))
    seed = draw.logarithmic(1e-8, 1e-4)
    growth = math.log(1 / seed) + (draw.even(0, 3) if draw.dim == 1 else -2)
    shape = f"cos({k}*x)" if draw.dim == 1 else f"(cos({k}*x)+cos({k}*y+1))"
    return {"grid": 128 if draw.dim == 1 else "32,32", "length": f"{2 * periods}*pi/{k}",
            "init_z": f"({psi:g}/c)^2", "init_psi_re": f"{psi:g}*(1+{seed:g}*{shape})",
            "t_end": short(growth / (k * k / 2))}


_KINDS = (_weak, _strong, _packets, _faint_psi, _faint_z, _ripples, _noise, _collision, _well,
          _instability)


def paper_family() -> list[Member]:
    """Twenty runs of each kind in 1D, and two in 2D."""
    return [member for dim, count in ((1, 20), (2, 2)) for kind in _KINDS
            for member in members_of(kind, dim, count, lambda draw: draw.logarithmic(0.5, 20))]
