"""Working on a plane in tiles, so that float64 maps of it stay in the CPU cache and are never held whole."""

import functools
from collections.abc import Callable

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.parallel import parallel_map

Tile = tuple[range, range]
"""Rows and columns."""


def tiles(rows: range, columns: range, size: tuple[int, int]) -> list[Tile]:
    """Cut rows and columns into tiles of at most this size. The cut depends on nothing else, and so neither do sums.

    >>> tiles(range(2), range(5), size=(2, 3))
    [(range(0, 2), range(0, 3)), (range(0, 2), range(3, 5))]
    """
    height, width = size
    tops = range(0, len(rows), height)
    lefts = range(0, len(columns), width)
    return [(rows[top : top + height], columns[left : left + width]) for top in tops for left in lefts]


def sum_over_tiles(function: Callable[[range, range], Array], parts: list[Tile]) -> Array:
    """The sum of what a function gives for each tile, on as many threads as are spare."""
    return np.add.reduce(parallel_map(lambda tile: function(*tile), parts))


@functools.cache
def keep_freed_memory() -> None:
    """glibc keeps as much freed memory as twice the largest block yet freed, of up to 32 MB. So free such a block.

    Otherwise each tile's planes go back to the system, and faulting them in again takes as long as the arithmetic.
    """
    np.empty(31 * 2**20, np.uint8)
