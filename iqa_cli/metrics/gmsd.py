"""GMSD and GMSM: the deviation and the mean of one map, the similarity of gradient magnitudes at half size."""

import math
from functools import partial

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.gradients import PREWITT, gradient_magnitude
from iqa_cli.metrics.signal.half_size import half_shape
from iqa_cli.metrics.signal.similarity import similarity
from iqa_cli.metrics.signal.windows import whole_windows
from iqa_cli.parallel import parallel_map, strips

C = 170.0

_gradient_metric = partial(metric, min_side=3, compact=True, source="Xue, Zhang, Mou and Bovik, IEEE TIP 23(2), 2014")


@_gradient_metric(better="lower", identical=0.0, range="0 to about 0.5")
def gmsd(x: Plane, y: Plane) -> float:
    """Gradient magnitude similarity deviation: how unevenly the edges are damaged.

    The standard deviation of (2·mx·my + 170) / (mx² + my² + 170), where mx and my are the Prewitt gradient
    magnitudes of the images at half size.
    """
    _, deviation = _mean_and_deviation(x, y)
    return deviation


@_gradient_metric(better="higher", identical=1.0, range="0 to 1")
def gmsm(x: Plane, y: Plane) -> float:
    """Gradient magnitude similarity mean: how well the edges keep their strength.

    The mean of the map whose deviation is `gmsd`.
    """
    mean, _ = _mean_and_deviation(x, y)
    return mean


@over_kept_pixels(gmsd)
def _gmsd_of_kept(x: Plane, y: Plane, kept: Array) -> float:
    values = _kept_values(x, y, kept)
    if values.size < 2:
        raise UndefinedScore("too few pixels are kept")
    return float(values.std(ddof=1, dtype=np.float64))


@over_kept_pixels(gmsm)
def _gmsm_of_kept(x: Plane, y: Plane, kept: Array) -> float:
    return float(_kept_values(x, y, kept).mean(dtype=np.float64))


def _kept_values(x: Plane, y: Plane, kept: Array) -> Array:
    """The values of the map that no ignored pixel reaches. Each comes from 3×3 pixels of the half-size image."""
    is_kept_at_half_size = kernels.halve((~kept).astype(np.uint8)) == 0
    counted = whole_windows(np.pad(is_kept_at_half_size, 1, constant_values=True), 3)
    return gradient_similarity_map(x, y)[counted]


def gradient_similarity_map(x: Plane, y: Plane) -> Plane:
    """The float32 map that both metrics pool, of ⌈H/2⌉×⌈W/2⌉ values from 0 to 1, for uint8 or float32 planes."""
    mx, my = (gradient_magnitude(kernels.halve(plane), *PREWITT) for plane in (x, y))
    return similarity(mx, my, C)


@cached
def _mean_and_deviation(x: Plane, y: Plane) -> tuple[float, float]:
    """Pool the map from sums of 1 − map. Those values are small, so their variance keeps its digits."""
    height, width = half_shape(x)

    def of_strip(rows: range) -> Array:
        return kernels.gradient_loss(x, y, *PREWITT, C, rows)

    sums = parallel_map(of_strip, strips((height, width), pixels=2**18))
    loss, squares = np.sum(sums, axis=0).tolist()
    count = height * width
    variance = max(squares - loss**2 / count, 0) / (count - 1)
    return 1 - loss / count, math.sqrt(variance)
