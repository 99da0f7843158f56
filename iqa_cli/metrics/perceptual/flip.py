"""LDR-FLIP's error map: a difference of colours as the eye resolves them, amplified at edges and points."""

import math

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import perceptual as kernels
from iqa_cli.metrics.perceptual.scales import Scale

_PRIMARIES = np.array([[10135552, 8788810, 4435075], [2613072, 8788810, 887015], [1425312, 8788810, 70074185]])
_TO_XYZ = _PRIMARIES / _PRIMARIES.sum(axis=1, keepdims=True)
_TO_OPPONENTS = np.array([_TO_XYZ[1], _TO_XYZ[0] - _TO_XYZ[1], _TO_XYZ[1] - _TO_XYZ[2]])  # Y, X − Y and Y − Z
_TO_RGB = np.linalg.inv(_TO_OPPONENTS)
_GREEN_TO_BLUE = 41.2761
"""The greatest colour distance."""

_NEGLIGIBLE_TAP = 1e-9


def error_map(reference: Array, test: Array, ppd: float) -> Plane:
    viewer = _Viewer(ppd)

    def of_tile(*lights: Array) -> Plane:
        x, y = (kernels.mix(light, np.c_[_TO_OPPONENTS, np.zeros(3)]) for light in lights)
        error = kernels.colour_error(viewer.colours(x), viewer.colours(y), _GREEN_TO_BLUE)
        edges = viewer.strength(x[0], viewer.edge) - viewer.strength(y[0], viewer.edge)
        points = viewer.strength(x[0], viewer.point) - viewer.strength(y[0], viewer.point)
        return kernels.amplified_error(error, edges, points)

    return Scale(reference, test).map(of_tile, viewer.reach)


class _Viewer:
    """The eye's filters, at so many pixels per degree."""

    def __init__(self, ppd: float) -> None:
        self.reach = math.ceil(3 * ppd * math.sqrt(0.04 / (2 * math.pi**2)))
        degrees = np.arange(-self.reach, self.reach + 1) / ppd
        spreads = 0.0047, 0.0053, 0.04, 0.025
        luminance, red_green, wide, narrow = (np.exp(-((math.pi * degrees) ** 2) / spread) for spread in spreads)
        self._luminance, self._red_green, self._wide, self._narrow = map(_taps, (luminance, red_green, wide, narrow))
        # The filter of Y − Z is the sum of two, which is scaled as a whole.
        wide_sum, narrow_sum = 34.1 / math.sqrt(0.04) * wide.sum() ** 2, 13.5 / math.sqrt(0.025) * narrow.sum() ** 2
        self._wide_share = wide_sum / (wide_sum + narrow_sum)

        sigma = 0.041 * ppd
        k = np.arange(-math.ceil(3 * sigma), math.ceil(3 * sigma) + 1)
        g = np.exp(-(k**2) / (2 * sigma**2))
        self._smooth, self.edge, self.point = g / g.sum(), _balanced(-k * g), _balanced((k**2 / sigma**2 - 1) * g)

    def colours(self, opponents: Array) -> Array:
        """The colours that are seen, in CIELAB with the Hunt effect."""
        luminance = kernels.blur(opponents[0], self._luminance, self._luminance, "edge")
        red_green = kernels.blur(opponents[1], self._red_green, self._red_green, "edge")
        blue_yellow = kernels.blur(opponents[2], self._wide, self._wide_share * self._wide, "edge")
        blue_yellow += kernels.blur(opponents[2], self._narrow, (1 - self._wide_share) * self._narrow, "edge")
        return kernels.hunt_lab(luminance, red_green, blue_yellow, _TO_RGB, _TO_XYZ)

    def strength(self, luminance: Plane, detector: Array) -> Plane:
        """How strongly each pixel is an `edge` or a `point`."""
        along_rows = kernels.blur(luminance, self._smooth, detector, "edge")
        along_columns = kernels.blur(luminance, detector, self._smooth, "edge")
        return kernels.magnitude(along_rows, along_columns)


def _taps(gaussian: Array) -> Array:
    """Scaled to sum 1, and without the tails that float32 would not notice."""
    return gaussian[gaussian > _NEGLIGIBLE_TAP] / gaussian.sum()


def _balanced(taps: Array) -> Array:
    """The positive taps scaled to sum 1, and the negative ones to sum −1."""
    return taps / np.where(taps > 0, taps[taps > 0].sum(), -taps[taps < 0].sum())
