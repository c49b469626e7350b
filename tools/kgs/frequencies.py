"""The frequencies in a series whose times may be uneven."""

import numpy as np

from kgs.arrays import Array

_PADDING = 4  # frequencies for each one that the series can tell apart
_REACH = 10  # cells of the even grid, on each side, over which a sample is spread


def frequency_spectrum(t: Array, values: Array) -> tuple[Array, Array]:
    """Angular frequencies up to π over the mean spacing, and the amplitude at each.

    The amplitude is 2|∫ w f e^{−iωt} dt| / ∫ w dt, with Hann's window w, f less the line that fits
    it best, and the trapezoidal rule on the series' own times. So A cos ωt has a peak of A.
    """
    share = (t - t[0]) / (t[-1] - t[0])
    weights = np.gradient(share) * np.sin(np.pi * share) ** 2
    weights /= weights.sum()
    count = _PADDING * (len(t) - 1) // 2 + 1
    line = np.polyval(np.polyfit(share, values, 1, w=np.sqrt(weights)), share)
    sums = fourier_sums(share / _PADDING, weights * (values - line), count)
    return 2 * np.pi / (_PADDING * (t[-1] - t[0])) * np.arange(count), 2 * abs(sums)


def fourier_sums(x: Array, terms: Array, count: int) -> Array:
    """Σ terms · e^{−2πimx} for m below `count`, by Gaussians spread over an even grid."""
    cells = 1 << (4 * count).bit_length()
    nearest, width = np.rint(x * cells).astype(int), 4 * _REACH / (3 * np.pi)
    grid = np.zeros(cells)
    for offset in range(-_REACH, _REACH + 1):
        cell = nearest + offset
        grid += np.bincount(cell % cells, terms * np.exp(-(cell - x * cells) ** 2 / width), cells)
    gaussian = np.sqrt(np.pi * width) * np.exp(-width * (np.pi * np.arange(count) / cells) ** 2)
    return np.asarray(np.fft.rfft(grid)[:count] / gaussian)


def strongest(omega: Array, amplitude: Array) -> float:
    """The frequency of the highest peak, from a parabola through its three points."""
    top = 1 + int(np.argmax(amplitude[1:-1]))
    left, middle, right = amplitude[top - 1:top + 2]
    bend = left - 2 * middle + right
    shift = np.clip((left - right) / (2 * bend), -1, 1) if bend < 0 else 0
    return float(omega[top] + shift * omega[1])
