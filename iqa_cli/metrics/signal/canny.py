"""Canny's edge detector, modelled on recent releases of MATLAB's. scikit-image's takes its gradients another way."""

import numpy as np

from iqa_cli.arrays import Array, Plane

_ROUNDING = 1e-12


def canny(plane: Plane, sigma: float, low: float, high: float) -> Array:
    """A mask of the edges. The thresholds are fractions of the steepest gradient."""
    from scipy import ndimage

    down, across = _gradients(plane, sigma)
    magnitude = np.sqrt(down**2 + across**2)
    if magnitude.max() < _ROUNDING:
        return np.zeros(plane.shape, bool)
    magnitude /= magnitude.max()
    candidates = _suppress_non_maxima(magnitude, down, across, low)

    # Hysteresis: a connected group of candidates is an edge if any of its pixels is above `high`.
    labels, count = ndimage.label(candidates, np.ones((3, 3)))
    is_edge = np.zeros(count + 1, bool)
    is_edge[labels[magnitude > high]] = True
    is_edge[0] = False  # Label 0 is the background.
    return is_edge[labels]


def _gradients(plane: Plane, sigma: float) -> tuple[Plane, Plane]:
    """The derivatives of the Gaussian-smoothed plane, down and across."""
    from scipy import ndimage

    radius = np.ceil(4 * sigma)
    gaussian = np.exp(-(np.arange(-radius, radius + 1) ** 2) / (2 * sigma**2))
    gaussian /= gaussian.sum()

    def along(axis: int) -> Plane:
        smooth = ndimage.correlate1d(plane, gaussian, 1 - axis, mode="nearest")
        return ndimage.correlate1d(smooth, np.gradient(gaussian), axis, mode="nearest")

    return along(0), along(1)


def _suppress_non_maxima(magnitude: Plane, down: Plane, across: Plane, low: float) -> Array:
    """The inner pixels above `low` that neither neighbour along their gradient exceeds."""
    i, j = (index + 1 for index in np.nonzero(magnitude[1:-1, 1:-1] > low))
    v, h = down[i, j], across[i, j]
    steep = abs(v) > abs(h)
    slant = np.minimum(abs(v), abs(h)) / np.maximum(abs(v), abs(h))
    di, dj = np.sign(v).astype(int), np.sign(h).astype(int)
    straight_di = np.where(steep, di, 0)
    straight_dj = np.where(steep, 0, dj)

    def neighbour(sign: int) -> Array:
        """The magnitude one step along or against the gradient, interpolated between the two nearest pixels."""
        straight = magnitude[i + sign * straight_di, j + sign * straight_dj]
        diagonal = magnitude[i + sign * di, j + sign * dj]
        return (1 - slant) * straight + slant * diagonal

    maxima = np.zeros(magnitude.shape, bool)
    maxima[i, j] = magnitude[i, j] >= np.maximum(neighbour(1), neighbour(-1)) - _ROUNDING
    return maxima
