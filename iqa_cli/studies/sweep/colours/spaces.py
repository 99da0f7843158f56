"""Colours as points, in RGB or in CIELAB, and the nearest of a few points to each of many.

Coordinates are whole numbers held in float64, so every distance is exact. The order in which a BLAS library adds, which
changes with the processor and the number of threads, then cannot change a palette.
"""

from typing import Literal

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels import twins
from iqa_cli.kernels.srgb import RGB_TO_XYZ

Space = Literal["rgb", "lab"]

UNIT = 64
"""The steps of a coordinate in one level of RGB, or in one unit of L*, a* or b*."""

_BLOCK = 2**15  # Distances at a time: they stay in the cache, and BLAS starts no threads for so few.


def to_points(colours: Array, space: Space) -> Array:
    """N×3 bytes of sRGB as points, with coordinates from 0 to 255 units."""
    if space == "rgb":
        return colours * float(UNIT)
    lab = np.empty((3, 1, len(colours)), np.float32)
    twins.lab(colours[None], list(lab))  # The C kernel's last bit depends on the processor.
    return np.rint(lab[:, 0].T * (UNIT / np.array([2.55, 1, 1])), order="C")


def to_colours(points: Array, space: Space) -> Array:
    """Points as N×3 bytes of sRGB, rounded and clipped."""
    levels = points / UNIT if space == "rgb" else _srgb_from_lab(points / UNIT - (0, 128, 128))
    return np.rint(levels).clip(0, 255).astype(np.uint8)


def _srgb_from_lab(lab: Array) -> Array:
    f = (lab[:, :1] + 16) / 116 + lab[:, [1, 0, 2]] * (1 / 500, 0, -1 / 200)
    xyz = np.where(f > 6 / 29, f**3, (f - 4 / 29) * 108 / 841)
    linear = (xyz @ np.linalg.inv(RGB_TO_XYZ).T).clip(0, 1)
    return 255 * np.where(linear > 0.04045 / 12.92, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)


def nearest(points: Array, centres: Array) -> Array:
    """For each point, the index of the nearest centre; of two equally near, the first."""
    # |p − c|² is |c|² − 2p·c and a part that is the same for all centres. With the centre's index in its low bits, a
    # plain minimum finds both, several times faster than argmin.
    slots = 1 << len(centres).bit_length()
    slopes = -2 * slots * centres
    offsets = (slots * (centres**2).sum(axis=1) + np.arange(len(centres)))[:, None]
    least = np.empty(len(points), np.int64)
    step = max(_BLOCK // len(centres), 64)
    for start in range(0, len(points), step):
        distances = slopes @ points[start : start + step].T
        distances += offsets
        least[start : start + step] = distances.min(axis=0)
    return least & (slots - 1)
