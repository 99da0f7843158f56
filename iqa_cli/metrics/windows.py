"""Statistics of two planes under a sliding window, at the positions where all of it fits."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import spread, strips

T = TypeVar("T")


class Statistics(NamedTuple):
    """Maps of the weighted means, variances and covariance, with no sample correction."""

    mean_x: Plane
    mean_y: Plane
    variance_x: Plane
    variance_y: Plane
    covariance: Plane


def gaussian(size: int, sigma: float) -> Array:
    """The taps of a Gaussian window along one axis. They sum to 1."""
    taps = np.exp(-0.5 * ((np.arange(size) - (size - 1) / 2) / sigma) ** 2)
    return taps / taps.sum()


def box(size: int) -> Array:
    """The taps of a box window along one axis."""
    return np.full(size, 1 / size)


def statistics(x: Plane, y: Plane, taps: Array) -> Statistics:
    """In float64, under the window that has these taps along both axes."""
    x, y = x.astype(np.float64), y.astype(np.float64)
    mx, my, xx, yy, xy = (kernels.smooth(terms, taps) for terms in (x, y, x * x, y * y, x * y))
    return Statistics(mx, my, np.maximum(xx - mx * mx, 0), np.maximum(yy - my * my, 0), xy - mx * my)


def positions(plane: Plane, size: int) -> tuple[int, int]:
    """The shape of the map that a window of this size makes of a plane."""
    return plane.shape[0] - size + 1, plane.shape[1] - size + 1


def in_strips(function: Callable[[Plane, Plane], T], x: Plane, y: Plane, size: int, pixels: int = 2**19) -> list[T]:
    """Apply a function to strips of both planes, which overlap so that each window lies in just one of them."""
    parts = [np.s_[rows.start : rows.stop + size - 1] for rows in strips(positions(x, size), pixels)]
    return spread(lambda part: function(x[part], y[part]), parts)
