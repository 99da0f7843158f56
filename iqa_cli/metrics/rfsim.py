"""Riesz-transform feature similarity."""

import functools
import math

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.canny import canny
from iqa_cli.metrics.signal.downsampling import automatic_factor, downsample
from iqa_cli.metrics.signal.frequency import filtered, frequency_grid, real_half
from iqa_cli.metrics.signal.similarity import similarity
from iqa_cli.parallel import parallel_map


@metric(
    better="higher",
    identical=1.0,
    min_side=3,
    range="−1 to 1",
    compact=True,
    source="Zhang, Zhang and Mou, IEEE ICIP, 2010",
)
def rfsim(reference: Plane, test: Plane) -> float:
    """Riesz-transform feature similarity, along the edges of either image.

    The product, over the five Riesz transforms R of first and second order, of the mean of S(Rx, Ry; 1.2) near Canny
    edges, on images reduced to about 256 pixels.
    """
    (x, mask_x), (y, mask_y) = parallel_map(_downsampled_and_edge_mask, (reference, test))
    mask = mask_x | mask_y
    if not mask.any():
        raise UndefinedScore("neither image has an edge")
    features = zip(filtered(x, _riesz_filters(x.shape)), filtered(y, _riesz_filters(y.shape)), strict=True)
    return math.prod(float(similarity(rx[mask], ry[mask], 1.2).mean()) for rx, ry in features)


@cached
def _downsampled_and_edge_mask(plane: Plane) -> tuple[Plane, Array]:
    from scipy import ndimage

    small = downsample(plane, automatic_factor(plane.shape), "zero")
    edges = canny(small, sigma=3.6, low=0.08, high=0.13)
    return small, ndimage.maximum_filter(edges, size=4, mode="constant")


@functools.lru_cache(2)
def _riesz_filters(shape: tuple[int, int]) -> list[Array]:
    u, v, rho = frequency_grid(shape)
    rho[0, 0] = np.inf
    U, V = -1j * (u / rho), -1j * (v / rho)
    return [real_half(gain) for gain in (U, V, U * U, U * V, V * V)]
