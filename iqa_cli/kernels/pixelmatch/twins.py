"""The definition of `pixelmatch`'s kernel, in NumPy. The C rounds wherever this does, so the two agree exactly."""

import numpy as np

from iqa_cli.arrays import Array, Plane

MATCHING, ANTI_ALIASED, COUNTED = range(3)

REACH = 2
"""How far a pixel affects the verdicts: that of a neighbour's neighbour depends on it."""

# Y, I and Q, times 10⁸. As whole numbers, their products with float32 samples are exact in float64.
_YIQ = ((29889531, 58662247, 11448223), (59597799, -27417610, -32180189), (21147017, -52261711, 31114694))
_WEIGHTS = (0.5053, 0.299, 0.1957)
_GREATEST_DISTANCE = 35215e16

_NEIGHBOURS = ((-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1))
"""Rows and columns. Of equally dark or bright ones, the first counts."""


def pixel_verdicts(x: Array, y: Array, threshold: float) -> Plane:
    """MATCHING, ANTI_ALIASED or COUNTED for each pixel, as uint8, of two H×W×3 images, both uint8 or both float32."""
    distance = np.zeros(x.shape[:2])
    for weight, mix in zip(_WEIGHTS, _YIQ, strict=True):
        distance += weight * (_mixed(x, mix) - _mixed(y, mix)) ** 2
    differs = distance > _GREATEST_DISTANCE * threshold * threshold
    verdicts = np.full(differs.shape, MATCHING, np.uint8)
    if differs.any():
        flat_x, flat_y = _is_flat(x), _is_flat(y)
        in_x = ~flat_x & _is_on_a_slope(x, ends=flat_x & flat_y)
        in_y = ~flat_y & _is_on_a_slope(y, ends=flat_x & flat_y)
        verdicts[differs] = np.where(in_x | in_y, ANTI_ALIASED, COUNTED)[differs]
    return verdicts


def _mixed(image: Array, mix: tuple[int, int, int]) -> Plane:
    red, green, blue = np.moveaxis(image, 2, 0).astype(np.float64)
    return mix[0] * red + mix[1] * green + mix[2] * blue


def _neighbours(plane: Plane, outside: float) -> Array:
    """Each pixel's eight neighbours, along the first axis."""
    height, width = plane.shape
    padded = np.pad(plane, 1, constant_values=outside)
    return np.stack([padded[1 + down :, 1 + across :][:height, :width] for down, across in _NEIGHBOURS])


def _is_flat(image: Array) -> Plane:
    """Where three neighbours have the pixel's very colour. The image's border counts as one."""
    channels = np.moveaxis(image, 2, 0).astype(np.float32)
    alike = np.all([_neighbours(channel, np.nan) == channel for channel in channels], axis=0).sum(axis=0)
    is_on_border = np.ones(alike.shape, bool)
    is_on_border[1:-1, 1:-1] = False
    return alike + is_on_border >= 3


def _is_on_a_slope(image: Array, ends: Plane) -> Plane:
    """Where a pixel has a darker and a brighter neighbour, and the darkest or the brightest is among the `ends`."""
    luma = _mixed(image, _YIQ[0])
    steps = np.nan_to_num(_neighbours(luma, np.nan) - luma)
    extremes = np.stack([steps.argmin(axis=0), steps.argmax(axis=0)])
    reaches_an_end = np.take_along_axis(_neighbours(ends, False), extremes, axis=0).any(axis=0)
    return (steps.min(axis=0) < 0) & (steps.max(axis=0) > 0) & reaches_an_end
