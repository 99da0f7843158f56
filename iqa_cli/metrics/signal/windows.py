"""Statistics of two planes under a sliding window, at the positions where all of it fits."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.signal.tiles import Tile, tiles, total
from iqa_cli.parallel import parallel_map

Taps = tuple[float, ...]
"""A square window, by its weights along each axis."""

Local = Callable[[Plane, Plane], Array]

_TILE = 128, 512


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
    """In float64, so give it tiles: see `sum_of`."""
    return Statistics(*kernels.window_statistics(x, y, np.array(taps)))


def positions(plane: Plane, size: int) -> tuple[int, int]:
    """The shape of the map that a window of this size makes of a plane."""
    return plane.shape[0] - size + 1, plane.shape[1] - size + 1


def sum_of(function: Local, x: Plane, y: Plane, size: int, tile: tuple[int, int] = _TILE) -> Array:
    """Add up what a function gives for tiles of the planes, which overlap so that each window lies in just one."""
    parts = tiles(map(range, positions(x, size)), tile)
    return total(lambda *part: function(_under(x, part, size), _under(y, part, size)), parts)


def mean_of(local: Local, x: Plane, y: Plane, size: int) -> float:
    """The mean of the map `local(x, y)`."""
    return float(sum_of(lambda x, y: local(x, y).sum(), x, y, size)) / math.prod(positions(x, size))


def map_of(local: Local, x: Plane, y: Plane, size: int) -> Plane:
    """The map `local(x, y)`, in float32."""
    out = np.empty(positions(x, size), np.float32)

    def fill(part: Tile) -> None:
        _under(out, part, 1)[...] = local(_under(x, part, size), _under(y, part, size))

    parallel_map(fill, tiles(map(range, out.shape), _TILE))
    return out


def _under(plane: Plane, part: Tile, size: int) -> Plane:
    """What the windows at some positions cover."""
    rows, columns = part
    return plane[rows.start : rows.stop + size - 1, columns.start : columns.stop + size - 1]
