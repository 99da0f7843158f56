"""The twins of SSIMULACRA 2's kernels."""

import numpy as np

from iqa_cli.arrays import Array, Plane

_BIAS = 0.0037930732552754493
_CONES = (
    (0.30, 0.622, 0.078),
    (0.23, 0.692, 0.078),
    (0.24342268924547819, 0.20476744424496821, 0.55180986650955360),
)


def xyb_planes(light: Array) -> Array:
    """X, Y and B′ from linear R, G and B. A colour far outside sRGB would give a negative response, and gives none."""
    r, g, b = light.astype(np.float64)
    responses = (np.maximum(row[0] * r + row[1] * g + row[2] * b + _BIAS, 0) for row in _CONES)
    long, medium, short = (np.cbrt(response) - np.cbrt(_BIAS) for response in responses)
    mean = (long + medium) / 2
    return np.array([7 * (long - medium) + 0.42, mean + 0.01, short - mean + 0.55], np.float32)


def sum_and_difference(x: Plane, y: Plane) -> Array:
    """p, d, p² and d², with p = x + y and d = x − y."""
    p, d = x + y, x - y
    return np.array([p, d, p * p, d * d])


def detail_maps(terms: Array, means: Array) -> Array:
    """The maps of changed structure, added detail and lost detail, from `sum_and_difference` and its local means.

    In terms of p and d, the structure needs no covariance, and float32 leaves no noise where the planes agree.
    """
    mean_p, mean_d, mean_p2, mean_d2 = means.astype(np.float64)
    variance_p, variance_d = mean_p2 - mean_p**2, mean_d2 - mean_d**2
    likeness = (1 - mean_d**2) * (1 - 2 * variance_d / (variance_p + variance_d + 2 * 0.0009))
    p, d = terms[0] - mean_p, terms[1] - mean_d
    detail_x, detail_y = abs(p + d) / 2, abs(p - d) / 2
    e = (1 + detail_y) / (1 + detail_x) - 1
    return np.maximum([1 - likeness, e, -e], 0).astype(np.float32)


def power_sums(plane: Plane) -> Array:
    """Σm and Σm⁴, for values up to 100."""
    m = plane.astype(np.float64)
    return np.array([m.sum(), np.square(m * m).sum()])
