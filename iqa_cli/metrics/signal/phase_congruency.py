"""Kovesi's phase congruency, with the settings and the noise threshold of FSIM."""

import functools
import math
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.signal.frequency import frequency_grid, log_gabor, real_half
from iqa_cli.parallel import parallel_map

_WAVELENGTHS = 6, 12, 24, 48
_ANGLES = 0, math.pi / 4, math.pi / 2, 3 * math.pi / 4
_RAYLEIGH_MEAN_AND_TWO_SIGMAS = math.sqrt(math.pi / 2) + 2 * math.sqrt(2 - math.pi / 2)


class _Orientation(NamedTuple):
    angular: Array
    """The filter that picks the orientation."""
    noise_gain: float
    """The energy threshold T over the root of the finest scale's median power."""


def phase_congruency(plane: Plane) -> Plane:
    """How well the phases of all scales agree at each pixel, from 0 to 1: high on edges and lines of any contrast."""
    from scipy import fft

    spectrum = fft.fft2(plane)
    radial, orientations = _filters(plane.shape)

    def energy_and_amplitude(orientation: _Orientation) -> tuple[Plane, Plane]:
        sector = spectrum * orientation.angular
        # The transforms need double precision: in the empty parts of a chart, float32's noise would pass for features.
        z = [fft.ifft2(sector * gain, overwrite_x=True).astype(np.complex64) for gain in radial]
        amplitudes = [abs(scale) for scale in z]
        total = functools.reduce(np.add, z)
        mean_phase = total.conj() * (1 / (abs(total) + 1e-4))
        energy = (total * mean_phase).real - sum(abs((scale * mean_phase).imag) for scale in z)
        threshold = orientation.noise_gain * math.sqrt(np.median(amplitudes[0] ** 2))
        return np.maximum(energy - threshold, 0), functools.reduce(np.add, amplitudes)

    energy, amplitude = np.array(parallel_map(energy_and_amplitude, orientations)).sum(axis=0, dtype=np.float64)
    return np.divide(energy, amplitude, out=np.zeros_like(energy), where=amplitude > 0)


@functools.lru_cache(2)
def _filters(shape: tuple[int, int]) -> tuple[Array, list[_Orientation]]:
    """The radial filters of the four scales, finest first, and the four orientations."""
    from scipy import fft

    u, v, rho = frequency_grid(shape)
    theta = np.arctan2(-v, u)
    low_pass = 1 / (1 + (rho / 0.45) ** 30)
    radial = np.stack([log_gabor(rho, 1 / wavelength, math.log(0.55)) * low_pass for wavelength in _WAVELENGTHS])

    def oriented(angle: float) -> _Orientation:
        delta = (theta - angle + math.pi) % math.tau - math.pi
        angular = np.exp(-(delta**2) / (2 * (math.pi / 4.8) ** 2))
        impulse_response = fft.irfft2(real_half(radial.sum(axis=0) * angular), shape)
        total_power = impulse_response.size * (impulse_response**2).sum()
        finest_power = ((radial[0] * angular) ** 2).sum()
        rayleigh_scale = math.sqrt(total_power / (math.log(2) * finest_power))
        return _Orientation(angular, rayleigh_scale * _RAYLEIGH_MEAN_AND_TWO_SIGMAS / 1.7)

    return radial, [oriented(angle) for angle in _ANGLES]
