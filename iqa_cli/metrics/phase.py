"""Kovesi's phase congruency, with the settings and the noise threshold of FSIM."""

import math
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.frequency import frequency_grid, log_gabor, real_half
from iqa_cli.parallel import spread

_WAVELENGTHS = 6, 12, 24, 48
_ANGLES = 0, math.pi / 4, math.pi / 2, 3 * math.pi / 4
_RAYLEIGH_MEAN_AND_TWO_SIGMAS = math.sqrt(math.pi / 2) + 2 * math.sqrt(2 - math.pi / 2)


class _Orientation(NamedTuple):
    gains: Array
    """The filters of the four scales, finest first."""
    noise_gain: float
    """The energy threshold T over the root of the finest scale's median power."""


def phase_congruency(plane: Plane) -> Plane:
    """How well the phases of all scales agree at each pixel, from 0 to 1: high on edges and lines of any contrast."""
    from scipy import fft

    spectrum = fft.fft2(plane)

    def along(orientation: _Orientation) -> tuple[Plane, Plane]:
        # The transforms need double precision: in the empty parts of a chart, float32's noise would pass for features.
        z = [fft.ifft2(spectrum * gain, overwrite_x=True).astype(np.complex64) for gain in orientation.gains]
        amplitudes, total = [abs(scale) for scale in z], reduce(np.add, z)
        mean_phase = total.conj() * (1 / (abs(total) + 1e-4))
        energy = (total * mean_phase).real - sum(abs((scale * mean_phase).imag) for scale in z)
        threshold = orientation.noise_gain * math.sqrt(np.median(amplitudes[0] ** 2))
        return np.maximum(energy - threshold, 0), reduce(np.add, amplitudes)

    energy, amplitude = np.array(spread(along, _orientations(plane.shape))).sum(axis=0, dtype=np.float64)
    return np.divide(energy, amplitude, out=np.zeros_like(energy), where=amplitude > 0)


@lru_cache(2)
def _orientations(shape: tuple[int, int]) -> list[_Orientation]:
    from scipy import fft

    u, v, rho = frequency_grid(shape)
    theta = np.arctan2(-v, u)
    low_pass = 1 / (1 + (rho / 0.45) ** 30)
    radial = np.stack([log_gabor(rho, 1 / wavelength, math.log(0.55)) * low_pass for wavelength in _WAVELENGTHS])

    def oriented(angle: float) -> _Orientation:
        delta = (theta - angle + math.pi) % math.tau - math.pi
        gains = radial * np.exp(-(delta**2) / (2 * (math.pi / 4.8) ** 2))
        k = fft.irfft2(real_half(gains.sum(axis=0)), shape)
        t = math.sqrt(k.size * (k**2).sum() / (math.log(2) * (gains[0] ** 2).sum()))
        return _Orientation(gains, t * _RAYLEIGH_MEAN_AND_TWO_SIGMAS / 1.7)

    return [oriented(angle) for angle in _ANGLES]
