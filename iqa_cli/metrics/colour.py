"""Colour differences in CIELAB, pixel by pixel."""

from collections.abc import Callable
from functools import partial

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.record import metric
from iqa_cli.parallel import parallel_map, strip_slices

_colour_metric = partial(metric, better="lower", identical=0.0, takes="rgb", compact=True, decimals=3)
_STRIP_PIXELS = 2**15


@_colour_metric(range="0 to about 260", title="ΔE76", source="CIE 15, Colorimetry: the 1976 L*a*b* colour difference")
def de76(reference: Array, test: Array) -> float:
    """Mean colour difference: the distance in CIELAB.

    mean √(ΔL*² + Δa*² + Δb*²)
    """
    from iqa_cli.kernels.delta_e import cie76

    return _mean_difference(cie76, reference, test)


@_colour_metric(range="0 to about 120", title="ΔE2000", source="Sharma, Wu and Dalal, Color Res. Appl. 30(1), 2005")
def de2000(reference: Array, test: Array) -> float:
    """Mean CIEDE2000 colour difference: CIELAB made more even to the eye.

    mean ΔE00, with kL = kC = kH = 1
    """
    from iqa_cli.kernels.delta_e import ciede2000

    return _mean_difference(ciede2000, reference, test)


@over_kept_pixels(de76)
def _de76_of_kept(reference: Array, test: Array, kept: Array) -> float:
    return de76(reference, test) / kept.mean()  # The other pixels add nothing to the sum.


@over_kept_pixels(de2000)
def _de2000_of_kept(reference: Array, test: Array, kept: Array) -> float:
    return de2000(reference, test) / kept.mean()


def de76_map(reference: Array, test: Array) -> Plane:
    """The ΔE76 of each pixel, in float32, between two arrays of H×W×3 sRGB pixels on the 0..255 scale."""
    from iqa_cli.kernels.delta_e import cie76

    distances = np.empty(reference.shape[:2], np.float32)
    for rows in strip_slices(reference.shape, _STRIP_PIXELS):
        distances[rows] = cie76(_lab(reference[rows]), _lab(test[rows]))
    return distances


def _mean_difference(difference: Callable[[Array, Array], Array], reference: Array, test: Array) -> float:
    def sum_of_strip(rows: slice) -> float:
        if np.array_equal(reference[rows], test[rows]):
            return 0.0
        return float(difference(_lab(reference[rows]), _lab(test[rows])).sum())

    height, width = reference.shape[:2]
    return sum(parallel_map(sum_of_strip, strip_slices(reference.shape, _STRIP_PIXELS))) / (height * width)


def _lab(rgb: Array) -> Array:
    """L*, a* and b* along the first axis."""
    if rgb.dtype != np.uint8:
        rgb = rgb.astype(np.float32, copy=False)
    planes = np.empty((3, *rgb.shape[:2]), np.float32)
    kernels.lab(rgb, list(planes))
    planes[0] /= 2.55  # The kernel writes all three on the 0..255 scale.
    planes[1:] -= 128
    return planes
