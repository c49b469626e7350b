"""The frequencies in a series whose times may be uneven."""

import numpy as np

from kgs.arrays import Array

_PADDING = 4  # frequencies for each one that the series can tell apart
_FINER = 4  # even samples for each uneven one, so that short steps do not alias


def frequency_spectrum(t: Array, values: Array) -> tuple[Array, Array]:
    """Angular frequencies up to π over the mean spacing, and the amplitude at each.

    The amplitude is 2|∫ w f e^{−iωt} dt| / ∫ w dt, with Hann's window w, and f less the line that
    fits it best. So A cos ωt has a peak of A. Uneven times are resampled first.
    """
    count = _PADDING * (len(t) - 1) // 2 + 1
    if np.ptp(np.diff(t)) > 1e-6 * np.diff(t).mean():
        values = spline(t, values, np.linspace(t[0], t[-1], _FINER * (len(t) - 1) + 1))
    share = np.linspace(0, 1, len(values))
    weights = np.sin(np.pi * share) ** 2
    weights /= weights.sum()
    line = np.polyval(np.polyfit(share, values, 1, w=np.sqrt(weights)), share)
    sums = np.fft.rfft(weights * (values - line), _PADDING * (len(values) - 1))[:count]
    return 2 * np.pi / (_PADDING * (t[-1] - t[0])) * np.arange(count), 2 * abs(sums)


def spline(t: Array, values: Array, at: Array) -> Array:
    """The natural cubic spline through the values, at other times."""
    t, first = np.unique(t, return_index=True)
    values, h = values[first], np.diff(t)
    # h₋M₋ + 2(h₋ + h₊)M + h₊M₊ = 6 × the jump in slope. The diagonal dominates twofold, so each of
    # Jacobi's rounds at least halves the error of the second derivatives M.
    jumps, bend = 6 * np.diff(np.diff(values) / h), np.zeros(len(t))
    for _ in range(40):
        bend[1:-1] = (jumps - h[:-1] * bend[:-2] - h[1:] * bend[2:]) / (2 * (h[:-1] + h[1:]))
    left = np.clip(np.searchsorted(t, at) - 1, 0, len(h) - 1)
    b = (at - t[left]) / h[left]
    a = 1 - b
    return np.asarray(a * values[left] + b * values[left + 1] + h[left] ** 2 / 6
                      * ((a ** 3 - a) * bend[left] + (b ** 3 - b) * bend[left + 1]))


def strongest(omega: Array, amplitude: Array) -> float:
    """The frequency of the highest peak, from a parabola through its three points."""
    top = 1 + int(np.argmax(amplitude[1:-1]))
    left, middle, right = amplitude[top - 1:top + 2]
    bend = left - 2 * middle + right
    shift = np.clip((left - right) / (2 * bend), -1, 1) if bend < 0 else 0
    return float(omega[top] + shift * omega[1])
