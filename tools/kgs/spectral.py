"""Fourier coefficients on a periodic grid, in the order of NumPy's FFT."""

import math

import numpy as np

from kgs.arrays import Array
from kgs.snapshot import Grid


def coefficients(values: Array) -> Array:
    """f̂ = F f / points."""
    return np.fft.fftn(values, norm="forward")


def wave_numbers_squared(grid: Grid) -> Array:
    """K = |k|² of every mode."""
    total = np.zeros(grid.shape)
    for axis, (count, length) in enumerate(zip(grid.points, grid.length)):
        k = 2 * np.pi * np.fft.fftfreq(count, length / count)
        total += (k ** 2).reshape(-1, *[1] * axis)
    return total


def pad(spectrum: Array, shape: tuple[int, ...]) -> Array:
    """The same trigonometric polynomial on a grid that is nowhere coarser."""
    for axis, count in enumerate(shape):
        if count > spectrum.shape[axis]:
            spectrum = _pad_first_axis(spectrum.swapaxes(0, axis), count).swapaxes(0, axis)
    return spectrum


def _pad_first_axis(spectrum: Array, count: int) -> Array:
    old, half = len(spectrum), len(spectrum) // 2
    padded = np.zeros((count, *spectrum.shape[1:]), complex)
    padded[:old - half] = spectrum[:old - half]
    padded[count - half:] = spectrum[old - half:]
    if old % 2 == 0:  # the Nyquist mode is a cosine, so +N/2 and −N/2 share it
        padded[half] = padded[-half] = spectrum[half] / 2
    return padded


def fold(spectrum: Array, shape: tuple[int, ...]) -> Array:
    """The coefficients of this polynomial's values at the points of another grid."""
    for axis, count in enumerate(shape):
        if count != spectrum.shape[axis]:
            spectrum = _fold_first_axis(spectrum.swapaxes(0, axis), count).swapaxes(0, axis)
    return spectrum


def _fold_first_axis(spectrum: Array, count: int) -> Array:
    """On `count` points, modes whose numbers differ by a multiple of it have the same values."""
    aliases = len(spectrum) // count + 1
    return np.asarray(_pad_first_axis(spectrum, aliases * count)
                      .reshape(aliases, count, *spectrum.shape[1:]).sum(axis=0))


def sobolev_norm(spectrum: Array, grid: Grid, r: int) -> float:
    """‖f‖_r, where ‖f‖²_r = volume · Σ (1 + K)^r |f̂|²."""
    weight = (1 + wave_numbers_squared(grid)) ** r
    return math.sqrt(math.prod(grid.length) * np.sum(weight * abs(spectrum) ** 2))


def shell_spectrum(values: Array, grid: Grid) -> tuple[Array, Array]:
    """|k| of each shell of modes, and √Σ|f̂|² over it. No shell is thinner than a step in k."""
    sides = [length for length, count in zip(grid.length, grid.points) if count > 1]
    width = 2 * np.pi / min(sides or grid.length)
    shell = (np.sqrt(wave_numbers_squared(grid)) / width + 0.5 + 1e-9).astype(int)  # ties go up
    power = np.bincount(shell.ravel(), (abs(coefficients(values)) ** 2).ravel())
    return width * np.arange(len(power)), np.sqrt(power)
