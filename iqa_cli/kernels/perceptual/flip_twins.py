"""The twins of FLIP's kernels."""

import numpy as np

from iqa_cli.arrays import Array, Plane


def hunt_lab(luminance: Plane, red_green: Plane, blue_yellow: Plane, to_rgb: Array, to_xyz: Array) -> Array:
    """L*, a*·L*/100 and b*·L*/100 of opponent planes, whose colours are first clipped to the RGB cube."""
    rgb = np.einsum("ij,j...->i...", to_rgb, [luminance, red_green, blue_yellow]).clip(0, 1)
    xyz = np.einsum("ij,j...->i...", to_xyz, rgb)
    x, y, z = np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz) - 4 / 29, xyz * 841 / 108)
    lightness = 116 * y
    return np.array([lightness, 5 * lightness * (x - y), 2 * lightness * (y - z)], np.float32)


def magnitude(a: Plane, b: Plane) -> Plane:
    """√(a² + b²)"""
    return np.sqrt(a * a + b * b)


def colour_error(x: Array, y: Array, greatest: float) -> Plane:
    """The distance between two `hunt_lab`, compressed, and mapped so that `greatest` gives 1."""
    lightness, a, b = x.astype(np.float64) - y
    d = (abs(lightness) + np.sqrt(a * a + b * b)) ** 0.7 / greatest
    return np.where(d < 0.4, 0.95 * d / 0.4, 0.95 + 0.05 * (d - 0.4) / 0.6).astype(np.float32)


def amplified_error(error: Plane, edges: Plane, points: Plane) -> Plane:
    """The colour error, raised towards 1 by the differences in the strength of edges and of points."""
    feature = np.sqrt(np.maximum(abs(edges), abs(points)) / np.float32(np.sqrt(2)))
    return np.power(error, 1 - feature, where=error > 0, out=np.zeros_like(error))
