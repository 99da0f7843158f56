"""Filtering by the discrete Fourier transform."""

from collections.abc import Iterable, Iterator

import numpy as np

from iqa_cli.arrays import Array, Plane


def frequency_grid(shape: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """u across, v down and the radius ρ, in the DFT's order. As in Kovesi's programs, an odd side reaches ±½ too.

    >>> frequency_grid((1, 5))[0].tolist()
    [[0.0, 0.25, 0.5, -0.5, -0.25]]
    """
    height, width = shape
    v, u = np.meshgrid(_frequencies(height), _frequencies(width), indexing="ij")
    return u, v, np.hypot(u, v)


def _frequencies(n: int) -> Array:
    even_side = n - n % 2
    return np.fft.fftfreq(n) * n / max(even_side, 1)


def log_gabor(rho: Array, centre: float, sigma: float) -> Array:
    """A Gaussian in ln ρ, which is 0 at zero frequency."""
    with np.errstate(divide="ignore"):
        return np.exp(-(np.log(rho / centre) ** 2) / (2 * sigma**2))


def real_half(gain: Array) -> Array:
    """The Hermitian part of a filter, which gives the real part of its result, over the frequencies of a real DFT."""
    opposite = np.roll(np.flip(gain), 1, axis=(0, 1))
    return (gain + opposite.conj())[:, : gain.shape[1] // 2 + 1] / 2


def filtered(plane: Plane, half_gains: Iterable[Array]) -> Iterator[Plane]:
    """Re IDFT(DFT(plane)·gain) for each gain, which is given as its `real_half`."""
    from scipy import fft

    spectrum = fft.rfft2(plane)
    return (fft.irfft2(spectrum * gain, plane.shape) for gain in half_gains)
