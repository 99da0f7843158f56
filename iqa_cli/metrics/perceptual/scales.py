"""A pair in linear light, worked on in tiles so that its many planes stay in the CPU cache and are never held whole."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import perceptual as kernels
from iqa_cli.metrics.signal.tiles import keep_freed_memory, tiles
from iqa_cli.parallel import parallel_map, strips

R = TypeVar("R")

Window = tuple[slice, slice]
"""Rows and columns, to index a plane with."""

_LEAST_TILE = 160, 640
_MARGINS_PER_TILE = 8  # A larger tile wastes less work on its margin, but fits the cache less well.


class Scale:
    """The reference and the test image at one size.

    Args:
        are_linear: The images are H×W×3 views of planes in linear light, and not sRGB pixels.
    """

    def __init__(self, reference: Array, test: Array, are_linear: bool = False) -> None:
        self._images = reference, test
        self._are_linear = are_linear
        self.shape: tuple[int, int] = reference.shape[:2]

    def halved(self) -> "Scale":
        """The next scale: the means of 2×2 blocks in linear light. Odd sides round up."""
        height, width = self.shape
        halves = np.empty((2, 3, (height + 1) // 2, (width + 1) // 2), np.float32)

        def fill(rows: range) -> None:
            half_rows = slice(rows.start // 2, (rows.stop + 1) // 2)
            for half, light in zip(halves, self._light(np.s_[rows.start : rows.stop, :]), strict=True):
                for half_plane, plane in zip(half, light, strict=True):
                    half_plane[half_rows] = kernels.halve_with_edge(plane)

        parallel_map(fill, strips(self.shape, 2**16, multiple=2))
        reference, test = np.moveaxis(halves, 1, -1)
        return Scale(reference, test, are_linear=True)

    def over_tiles(self, function: Callable[[Array, Array, Window, Window], R], reach: int) -> list[R]:
        """What a function gives for each tile in or near which the images differ.

        Args:
            function: Takes R, G and B of both images, with a margin wherever the images go on; then the tile's place
                in those planes; and then its place in the images.
            reach: How far a pixel affects the result, which is the margin.
        """
        parts = []
        for rows, columns in tiles(range(self.shape[0]), range(self.shape[1]), _tile_size(self.shape, reach)):
            top, left = max(rows.start - reach, 0), max(columns.start - reach, 0)
            window = np.s_[top : rows.stop + reach, left : columns.stop + reach]
            inner = np.s_[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]
            parts.append((window, inner, np.s_[rows.start : rows.stop, columns.start : columns.stop]))

        def of_tile(part: tuple[Window, Window, Window]) -> list[R]:
            window, inner, place = part
            if np.array_equal(self._images[0][window], self._images[1][window]):
                return []
            return [function(*self._light(window), inner, place)]

        keep_freed_memory()
        return [result for results in parallel_map(of_tile, parts) for result in results]

    def map(self, function: Callable[[Array, Array], Plane], reach: int) -> Plane:
        """The map that a function would give from R, G and B of both whole images. It must be 0 where they agree."""
        whole = np.zeros(self.shape, np.float32)

        def fill(x: Array, y: Array, inner: Window, place: Window) -> None:
            whole[place] = function(x, y)[inner]

        self.over_tiles(fill, reach)
        return whole

    def _light(self, window: Window) -> tuple[Array, Array]:
        x, y = (image[window] for image in self._images)
        if self._are_linear:
            return np.moveaxis(x, -1, 0), np.moveaxis(y, -1, 0)
        return kernels.linear_planes(x), kernels.linear_planes(y)


def _tile_size(shape: tuple[int, int], reach: int) -> tuple[int, int]:
    """Tiles of one size, so that none is a sliver with a full margin."""
    sides = []
    for side, least in zip(shape, _LEAST_TILE, strict=True):
        count = math.ceil(side / max(least, _MARGINS_PER_TILE * reach))
        sides.append(math.ceil(side / count))
    return sides[0], sides[1]
