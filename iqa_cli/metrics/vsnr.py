"""The visual signal-to-noise ratio."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.flatness import require_detail
from iqa_cli.metrics.signal.moments import Moments
from iqa_cli.parallel import parallel_map, strip_slices, strips

# The display gives off the luminance (κ·level)^γ.
_KAPPA = 0.02874
_GAMMA = 2.2

_OCTAVES = 2, 4, 8, 16, 32
_PIXELS_PER_DEGREE = 96 * 19.1 * math.tan(math.radians(1))

# The 9/7 wavelet's symmetric taps, from the centre outwards.
_LOW = 0.85269867900889, 0.37740285561283, -0.11062440441844, -0.02384946501956, 0.03782845550726
_HIGH = -0.78848561640558, 0.41809227322162, 0.04068941760916, -0.06453888262870, 0.0

_STRIP_PIXELS = 2**16


class _ReferenceStatistics(NamedTuple):
    """What the metric needs of the reference."""

    mean: float
    luminance: Moments
    band_deviations: Array


@metric(
    better="higher",
    identical=math.inf,
    min_side=64,
    range="−∞ to ∞ dB",
    compact=True,
    decimals=2,
    source="Chandler and Hemami, IEEE TIP 16(9), 2007",
)
def vsnr(reference: Plane, test: Plane) -> float:
    """Visual signal-to-noise ratio: the error's contrast, and its scales.

    20 log10(Ci / (0.04·Ce + 0.96·‖E − C‖/√2)). Ci and Ce are the contrasts of the reference and of the error. C is the
    error's contrast in five octaves, and E the least harmful way to share Ce among them. An error too faint to see
    gives ∞, or a large number that depends on little but the reference.
    """
    x = _reference_statistics(reference)
    if x.mean <= 0:
        raise UndefinedScore("the reference lies outside sRGB, below black")
    error = _padded(_error_image(reference, test, x.mean))
    error_luminance = _luminance(error)
    mu = x.luminance.mean
    zeta = mu * (_KAPPA * x.mean) ** (1 - _GAMMA) / (_KAPPA * _GAMMA)
    Ci = x.luminance.deviation / mu
    Ce = error_luminance.deviation / mu
    Cx = x.band_deviations / zeta
    if Ce <= math.hypot(*_least_harmful(Cx, 0)):  # The error is too faint to see.
        delta = abs(error_luminance.mean - mu) / mu
        return math.inf if delta < 0.01 else 20 * (1 / delta - math.log10(1.5))
    t = _bisect(lambda t: math.hypot(*_least_harmful(Cx, t)), Ce)
    E = _least_harmful(Cx, t)
    C = _band_deviations(error) / zeta
    d = 0.04 * Ce + 0.96 * math.dist(E, C) / math.sqrt(2)
    return 20 * math.log10(Ci / d)


def _least_harmful(contrasts: Array, t: float) -> Array:
    """The error's contrast in each octave that best spares coarse structure, from just visible (t = 0) upwards."""
    f = _PIXELS_PER_DEGREE / np.array(_OCTAVES)
    beta1 = -0.1258 + 1.1258 * t
    beta2 = -0.1087 - 0.8913 * t
    return contrasts / (59.8 * (1 - t) * f ** (beta1 + beta2 * np.log(f)))


def _bisect(function: Callable[[float], float], target: float) -> float:
    """The first midpoint at which the function is within 1% of the target. The published scores stop this early."""
    low, high = 0.0, 1.0
    for _ in range(50):
        t = (low + high) / 2
        value = function(t)
        if abs(value - target) < 0.01 * target:
            return t
        if value < target:
            low = t
        else:
            high = t
    raise UndefinedScore("the reference has too little contrast")


@cached
def _reference_statistics(reference: Plane) -> _ReferenceStatistics:
    require_detail(reference, "reference")
    x = _padded(reference)
    return _ReferenceStatistics(float(x.mean(dtype=np.float64)), _luminance(x), _band_deviations(x))


def _padded(plane: Plane) -> Plane:
    """Mirror a plane out to multiples of 32, and to at least 128, with flat corners, as MeTriX MuX does."""
    top, bottom = _margins(plane.shape[0])
    left, right = _margins(plane.shape[1])
    padded = np.pad(np.ascontiguousarray(plane), ((top, bottom), (left, right)), "reflect")
    height, width = padded.shape
    padded[:top, :left] = plane[1, 1]
    padded[:top, width - right :] = plane[1, -2]
    padded[height - bottom :, :left] = plane[-2, 1]
    padded[height - bottom :, width - right :] = plane[-2, -2]
    return padded


def _margins(side: int) -> tuple[int, int]:
    """The padding before and after a side."""
    extra = max(128, math.ceil(side / 32) * 32) - side
    return (extra + 1) // 2, extra // 2


def _error_image(x: Plane, y: Plane, mean: float) -> Plane:
    """The difference laid over a flat field of the reference's mean, as a display of 8 bits would show it."""
    error = np.empty(x.shape, np.uint8)
    for rows in strip_slices(x.shape, _STRIP_PIXELS):
        error[rows] = (np.subtract(y[rows], x[rows], dtype=np.float64) + (mean + 0.5)).clip(0, 255)
    return error


def _luminance(plane: Plane) -> Moments:
    """The mean and variance of the light that the display gives off."""
    table = (_KAPPA * np.arange(256)) ** _GAMMA

    def of_strip(rows: slice) -> Moments:
        if plane.dtype == np.uint8:
            return Moments.of(table.take(plane[rows]))
        return Moments.of((_KAPPA * plane[rows].astype(np.float64).clip(min=0)) ** _GAMMA)

    return Moments.pooled(parallel_map(of_strip, strip_slices(plane.shape, _STRIP_PIXELS)))


def _band_deviations(plane: Plane) -> Array:
    """For each wavelet level, the root of its three detail bands' summed variances, divided by the level's gain."""
    deviations = []
    for gain in _OCTAVES:
        variance = sum(_band_variance(plane, down, across) for down, across in ((0, 1), (1, 0), (1, 1)))
        deviations.append(math.sqrt(variance) / gain)
        plane = _band(plane, range(len(plane)), down=0, across=0)
    return np.array(deviations)


def _band_variance(plane: Plane, down: int, across: int) -> float:
    parts = strips(plane.shape, 4 * _STRIP_PIXELS, multiple=2)
    moments = parallel_map(lambda rows: Moments.of(_band(plane, rows, down, across)), parts)
    return Moments.pooled(moments).variance


def _band(plane: Plane, rows: range, down: int, across: int) -> Plane:
    """One subband of some rows. Along each axis, 0 is the low pass at even samples and 1 the high pass at odd ones."""
    low_and_high = [taps[:0:-1] + taps for taps in (_LOW, _HIGH)]
    kernel = np.outer(low_and_high[down], low_and_high[across])
    return kernels.correlate(plane, kernel, rows[down::2], range(across, plane.shape[1], 2))
