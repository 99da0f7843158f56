"""Butteraugli's map of distances: differences in four bands of frequency, less where the reference's detail hides them.

A band's name is its frequency (low, middle, high or ultra-high) and its plane (X, Y or B).
"""

import math
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import perceptual as kernels
from iqa_cli.kernels.perceptual.butteraugli_twins import MASK_REACH, BandWeights
from iqa_cli.metrics.perceptual.scales import Scale
from iqa_cli.metrics.signal.resizing import enlarged
from iqa_cli.parallel import strips

_NITS = 80
_RESPONSES = np.array(
    [
        [0.29956550340058319, 0.63373087833825936, 0.077705617820981968, 1.7557483643287353],
        [0.22158691104574774, 0.69391388044116142, 0.0987313588422, 1.7557483643287353],
        [0.02, 0.02, 0.20480129041026129, 12.226454707163354],
    ]
) * [_NITS, _NITS, _NITS, 1]


def _gaussian(sigma: float) -> Array:
    radius = math.floor(2.25 * sigma)
    taps = np.exp(-(np.arange(-radius, radius + 1) ** 2) / (2 * sigma**2))
    return taps / taps.sum()


_SURROUND = _gaussian(1.2)
_LOW = _gaussian(7.15593339443)
_MID = _gaussian(3.22489901262)
_FINE = _gaussian(1.56416327805)
_ACTIVITY = _gaussian(2.7)

_REACH = sum(len(taps) // 2 for taps in (_SURROUND, _LOW, _MID, _FINE, _ACTIVITY)) + MASK_REACH
"""Each of these steps works on the one before. The lines, which follow `_FINE`, reach less far."""

_DENSE, _SPARSE = 0.39905817637 / 8.5, 0.611612573796 / 8.5  # The weights of the two sets of lines.
_FINE_BANDS = {
    "UX": BandWeights(_DENSE * math.sqrt(173.5), 5),
    "UY": BandWeights(_DENSE * math.sqrt(1.10039032555), 71.7800275169),
    "HX": BandWeights(_SPARSE * math.sqrt(6923.99476109), 8051.15833247, 0.8 * 400, 0.8 * 400),
    "HY": BandWeights(_SPARSE * math.sqrt(18.7237414387), 4498534.45232, 0.8 * 1.50815703118, 0.8 * 1.50815703118),
    "MX": BandWeights(_SPARSE * math.sqrt(8246.75321353), 1009002.70582, 2150),
    "MY": BandWeights(_SPARSE * math.sqrt(37.0819870399), 130262059.556, 10.6195433239),
}


class _Bands(NamedTuple):
    """What is made of one image: X and Y after the widest blur, the bands of `_FINE_BANDS`, and B as a whole."""

    low: Array
    fine: Array
    activity: Plane
    blue: Plane


def distance_map(reference: Array, test: Array) -> Plane:
    full = Scale(reference, test)
    distances = full.map(_distances, _REACH)
    if min(full.shape) >= 15:
        coarse = full.halved().map(_distances, _REACH)
        for rows in strips(full.shape, 2**17, multiple=2):
            fine = distances[rows.start : rows.stop]
            fine[:] = 0.85 * fine + 0.5 * enlarged(coarse[rows.start // 2 : (rows.stop + 1) // 2], 2, fine.shape)
    return distances


def _distances(reference: Array, test: Array) -> Plane:
    """The map at one scale, from R, G and B in linear light."""
    x, y = _bands(_xyb(reference)), _bands(_xyb(test))
    low_x, low_y = x.low - y.low
    low_b, mid_b = _split(x.blue - y.blue)  # B's bands are linear, so one split serves both images.

    # DC is the energy of the differences in the low bands, each with its weight and scale. AC is that of the others.
    dc = 29.2353797994 * 33.832837186260**2 * low_x**2
    dc += 0.844626970982 * 14.458268100570**2 * low_y**2
    dc += 0.703646627719 * 49.87984651440**2 * (low_b - 0.362267051518 * low_y) ** 2

    ac = 16.2176043152 * mid_b**2 + 10 * (x.activity - y.activity) ** 2
    for (name, weights), u, v in zip(_FINE_BANDS.items(), x.fine, y.fine, strict=True):
        z, point_energy = kernels.band_differences(u, v, weights)
        ac += point_energy
        ac += kernels.line_energy(z, is_dense=name.startswith("U"))

    mask = kernels.least_activity(x.activity)
    gain_ac = 1 + 2.5485944793 / (0.451936922203 * mask + 0.829591754942)
    gain_dc = 1 + 0.505054525019 / (3.87449418804 * mask + 0.20025578522)
    return np.sqrt(gain_ac**2 * ac + gain_dc**2 * dc) / (17.83 * 0.79079917404)


def _xyb(light: Array) -> Array:
    responses = kernels.mix(light, _RESPONSES)
    surround = kernels.blur(responses, _SURROUND, _SURROUND, "symmetric")
    return kernels.adapted_planes(responses, surround, _RESPONSES[:, 3])


def _bands(xyb: Array) -> _Bands:
    detail = xyb[:2]
    low, mid = _split(detail)
    rest = kernels.rest_planes(detail, mid)
    bands = kernels.fine_bands(mid, rest, _blur(rest, _FINE))
    return _Bands(low, bands[:6], _blur(bands[6], _ACTIVITY), xyb[2])


def _split(planes: Array) -> tuple[Array, Array]:
    """The low frequencies, which are taken out of the planes in place, and the middle ones."""
    low = _blur(planes, _LOW)
    planes -= low
    return low, _blur(planes, _MID)


def _blur(planes: Array, taps: Array) -> Array:
    return kernels.blur(planes, taps, taps, "rescaled")
