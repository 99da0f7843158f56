"""Statistics of two planes under a sliding window, at the positions where all of it fits."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.signal.tiles import Tile, sum_over_tiles, tiles
from iqa_cli.parallel import parallel_map

Taps = tuple[float, ...]
"""A square window, by its weights along each axis."""

TileFunction = Callable[[Plane, Plane], Array]
"""A function of the same tile of the reference and of the test image."""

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


def local_statistics(x: Plane, y: Plane, taps: Taps) -> Statistics:
    """The statistics under each window. They are five float64 maps, so call this on tiles: see `sum_over_windows`."""
    return Statistics(*kernels.window_statistics(x, y, np.array(taps)))


def map_shape(plane: Plane, size: int) -> tuple[int, int]:
    """The shape of the map that a window of this size makes of a plane."""
    return plane.shape[0] - size + 1, plane.shape[1] - size + 1


def sum_over_windows(function: TileFunction, x: Plane, y: Plane, size: int, tile: tuple[int, int] = _TILE) -> Array:
    """Add up what a function gives for tiles of the planes, which overlap so that each window lies in just one."""

    def of_tile(rows: range, columns: range) -> Array:
        covered = _covered(rows, columns, size)
        return function(x[covered], y[covered])

    height, width = map_shape(x, size)
    if 0 < height <= tile[0] and 0 < width <= tile[1]:
        return function(x, y)
    return sum_over_tiles(of_tile, tiles(range(height), range(width), tile))


def mean_over_windows(local_map: TileFunction, x: Plane, y: Plane, size: int) -> float:
    """The mean of the map `local_map(x, y)`, which is computed a tile at a time."""
    total = sum_over_windows(lambda x, y: local_map(x, y).sum(), x, y, size)
    return float(total) / math.prod(map_shape(x, size))


def mean_over_kept_windows(local_map: TileFunction, x: Plane, y: Plane, size: int, kept: Array) -> float:
    """`mean_over_windows` for just those windows that cover no ignored pixel."""
    counted = whole_windows(kept, size)

    def of_tile(rows: range, columns: range) -> Array:
        covered = _covered(rows, columns, size)
        return local_map(x[covered], y[covered]).sum(
            where=counted[rows.start : rows.stop, columns.start : columns.stop]
        )

    height, width = counted.shape
    return float(sum_over_tiles(of_tile, tiles(range(height), range(width), _TILE))) / np.count_nonzero(counted)


def whole_windows(kept: Array, size: int) -> Array:
    """The map of the positions where a window covers only kept pixels. A metric is undefined if there are none."""
    height, width = map_shape(kept, size)
    down = functools.reduce(np.logical_and, (kept[top : top + height] for top in range(size)))
    whole = functools.reduce(np.logical_and, (down[:, left : left + width] for left in range(size)))
    if not whole.any():
        raise UndefinedScore("no window fits between the ignored pixels")
    return whole


def map_over_windows(local_map: TileFunction, x: Plane, y: Plane, size: int) -> Plane:
    """The map `local_map(x, y)` in float32, computed a tile at a time."""
    height, width = map_shape(x, size)
    out = np.empty((height, width), np.float32)

    def fill(tile: Tile) -> None:
        rows, columns = tile
        covered = _covered(rows, columns, size)
        out[rows.start : rows.stop, columns.start : columns.stop] = local_map(x[covered], y[covered])

    parallel_map(fill, tiles(range(height), range(width), _TILE))
    return out


def _covered(rows: range, columns: range, size: int) -> tuple[slice, slice]:
    """The part of a plane that the windows at some positions cover."""
    return slice(rows.start, rows.stop + size - 1), slice(columns.start, columns.stop + size - 1)
