"""Riesz-transform feature similarity."""

import functools
import math

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.canny import canny
from iqa_cli.metrics.signal.filters import automatic_factor, reduce, similarity
from iqa_cli.metrics.signal.frequency import filtered, frequency_grid, real_half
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
    (x, near_x), (y, near_y) = parallel_map(_reduced_and_near_edges, (reference, test))
    mask = near_x | near_y
    if not mask.any():
        raise UndefinedScore("neither image has an edge")
    features = zip(filtered(x, _riesz(x.shape)), filtered(y, _riesz(y.shape)), strict=True)
    return math.prod(float(similarity(rx[mask], ry[mask], 1.2).mean()) for rx, ry in features)


@cached
def _reduced_and_near_edges(plane: Plane) -> tuple[Plane, Array]:
    from scipy import ndimage

    reduced = reduce(plane, automatic_factor(plane.shape), "zero")
    return reduced, ndimage.maximum_filter(canny(reduced, 3.6, 0.08, 0.13), 4, mode="constant")


@functools.lru_cache(2)
def _riesz(shape: tuple[int, int]) -> list[Array]:
    u, v, rho = frequency_grid(shape)
    rho[0, 0] = np.inf
    U, V = -1j * (u / rho), -1j * (v / rho)
    return [real_half(gain) for gain in (U, V, U * U, U * V, V * V)]
