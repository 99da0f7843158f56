"""Canny's edge detector, modelled on recent releases of MATLAB's. scikit-image's takes its gradients another way."""

import numpy as np

from iqa_cli.arrays import Array, Plane

_ROUNDING = 1e-12


def canny(plane: Plane, sigma: float, low: float, high: float) -> Array:
    """Where the edges are. The thresholds are fractions of the steepest gradient."""
    from scipy import ndimage

    down, across = _gradients(plane, sigma)
    magnitude = np.sqrt(down**2 + across**2)
    if magnitude.max() < _ROUNDING:
        return np.zeros(plane.shape, bool)
    magnitude /= magnitude.max()
    groups, count = ndimage.label(_ridges(magnitude, down, across, low), np.ones((3, 3)))
    strong = np.zeros(count + 1, bool)
    strong[groups[magnitude > high]] = True
    strong[0] = False
    return strong[groups]


def _gradients(plane: Plane, sigma: float) -> tuple[Plane, Plane]:
    from scipy import ndimage

    reach = np.ceil(4 * sigma)
    bell = np.exp(-(np.arange(-reach, reach + 1) ** 2) / (2 * sigma**2))
    bell /= bell.sum()

    def along(axis: int) -> Plane:
        smooth = ndimage.correlate1d(plane, bell, 1 - axis, mode="nearest")
        return ndimage.correlate1d(smooth, np.gradient(bell), axis, mode="nearest")

    return along(0), along(1)


def _ridges(magnitude: Plane, down: Plane, across: Plane, low: float) -> Array:
    """The inner pixels above `low` that neither neighbour along their gradient exceeds."""
    i, j = (index + 1 for index in np.nonzero(magnitude[1:-1, 1:-1] > low))
    v, h = down[i, j], across[i, j]
    steep = abs(v) > abs(h)
    slant = np.minimum(abs(v), abs(h)) / np.maximum(abs(v), abs(h))
    di, dj = np.sign(v).astype(int), np.sign(h).astype(int)
    neighbours = [
        (1 - slant) * magnitude[i + way * di * steep, j + way * dj * ~steep]
        + slant * magnitude[i + way * di, j + way * dj]
        for way in (1, -1)
    ]
    ridges = np.zeros(magnitude.shape, bool)
    ridges[i, j] = magnitude[i, j] >= np.maximum(*neighbours) - _ROUNDING
    return ridges
