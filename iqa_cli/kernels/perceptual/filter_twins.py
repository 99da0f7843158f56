"""The twins of the kernels that the perceptual metrics share."""

from typing import Literal

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.srgb import linearise

Border = Literal["zero", "edge", "symmetric", "rescaled"]
"""What a filter finds outside a plane. "rescaled" leaves those taps out, and divides by the sum of the others."""


def linear_planes(rgb: Array) -> Array:
    """R, G and B in linear light, from H×W×3 sRGB pixels in uint8 or float32."""
    return np.ascontiguousarray(np.moveaxis(linearise(rgb.astype(np.float64)), -1, 0), np.float32)


def halve_with_edge(plane: Plane) -> Plane:
    """The means of 2×2 blocks. An odd side first gets a copy of its last row or column."""
    even = np.pad(plane, [(0, side % 2) for side in plane.shape], "edge")
    rows = even[::2] + even[1::2]
    return (rows[:, ::2] + rows[:, 1::2]) / 4


def mix(planes: Array, matrix: Array) -> Array:
    """Three planes from three. Each row of the 3×4 matrix has their weights, and then a constant."""
    return np.array([a * planes[0] + b * planes[1] + c * planes[2] + d for a, b, c, d in matrix], np.float32)


def blur(planes: Array, down: Array, across: Array, border: Border) -> Array:
    """Correlate a plane, or each of a stack, with taps down its columns and as many across its rows.

    The number of taps is odd. With the symmetric border, their radius is at most the shortest side.
    """
    from scipy.ndimage import correlate1d

    if border == "rescaled":
        return blur(planes, down, across, "zero") / blur(np.ones(planes.shape[-2:]), down, across, "zero")
    mode = {"zero": "constant", "edge": "nearest", "symmetric": "reflect"}[border]
    return correlate1d(correlate1d(planes, down, -2, np.float64, mode), across, -1, np.float32, mode)
