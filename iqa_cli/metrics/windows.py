"""Statistics of two planes under a sliding window, at the positions where all of it fits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import spread, strips

Taps = tuple[float, ...]
"""A square window, by its weights along each axis."""

Local = Callable[[Plane, Plane], Array]

MAP_PIXELS = 2**15
"""The size of the pieces in which float64 maps are made: small enough for several to stay in the cache."""


class Statistics(NamedTuple):
    """Maps of the weighted means, variances and covariance, with no sample correction."""

    mean_x: Plane
    mean_y: Plane
    variance_x: Plane
    variance_y: Plane
    covariance: Plane


def gaussian(size: int, sigma: float) -> Taps:
    """A Gaussian window whose weights sum to 1."""
    taps = [math.exp(-0.5 * ((k - (size - 1) / 2) / sigma) ** 2) for k in range(size)]
    total = sum(taps)
    return tuple(tap / total for tap in taps)


def box(size: int) -> Taps:
    """A window of equal weights that sum to 1."""
    return (1 / size,) * size


def statistics(x: Plane, y: Plane, taps: Taps) -> Statistics:
    """In float64, under the window that has these taps along both axes."""
    x, y = x.astype(np.float64), y.astype(np.float64)
    mx, my, xx, yy, xy = (kernels.smooth(terms, np.array(taps)) for terms in (x, y, x * x, y * y, x * y))
    return Statistics(mx, my, np.maximum(xx - mx * mx, 0), np.maximum(yy - my * my, 0), xy - mx * my)


def positions(plane: Plane, size: int) -> tuple[int, int]:
    """The shape of the map that a window of this size makes of a plane."""
    return plane.shape[0] - size + 1, plane.shape[1] - size + 1


def sum_of(function: Local, x: Plane, y: Plane, size: int, pixels: int = 2**19) -> Array:
    """Add up what a function gives for strips of the planes, which overlap so that each window lies in just one."""
    parts = [np.s_[rows.start : rows.stop + size - 1] for rows in strips(positions(x, size), pixels)]
    return np.sum(spread(lambda part: function(x[part], y[part]), parts), axis=0)


def mean_of(local: Local, x: Plane, y: Plane, size: int) -> float:
    """The mean of the map `local(x, y)`, which is never held whole."""
    return float(sum_of(lambda x, y: local(x, y).sum(), x, y, size, MAP_PIXELS)) / math.prod(positions(x, size))


def map_of(local: Local, x: Plane, y: Plane, size: int) -> Plane:
    """The map `local(x, y)` in float32, made a strip at a time."""
    out = np.empty(positions(x, size), np.float32)

    def fill(rows: range) -> None:
        part = np.s_[rows.start : rows.stop + size - 1]
        out[rows.start : rows.stop] = local(x[part], y[part])

    spread(fill, strips(out.shape, MAP_PIXELS))
    return out
