"""The part of the steerable pyramid that VIF and IFC use: four levels, each in two of the six orientations.

The taps are those of `sp5Filters` in Eero Simoncelli's matlabPyrTools. All borders are mirrored.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.twins import PYRAMID_MARGIN
from iqa_cli.metrics.signal.tiles import Tile
from iqa_cli.parallel import parallel_map

R = TypeVar("R")

_TILE = 540, 624  # Multiples of 6, so that no tile cuts a 3×3 block or a pair of samples that is halved.


def _from_quadrant(quadrant: list[list[float]], sign: int = 1) -> Array:
    """A kernel from its upper left quadrant. Its right half is the left one reflected, times `sign`."""
    upper = np.hstack([quadrant, sign * np.array(quadrant)[:, -2::-1]])
    return np.vstack([upper, upper[-2::-1]])


LO0FILT = _from_quadrant(
    [
        [0.00341614, -0.01551246, -0.03848215],
        [-0.01551246, 0.05586982, 0.1592557],
        [-0.03848215, 0.1592557, 0.40304148],
    ]
)
LOFILT = _from_quadrant(
    [
        [0.00170808, -0.00489834, -0.00775624, -0.01888864, -0.01924108],
        [-0.00489834, -0.01046562, -0.01322234, 0.008212, 0.02005976],
        [-0.00775624, -0.01322234, 0.02793492, 0.06554076, 0.07962786],
        [-0.01888864, 0.008212, 0.06554076, 0.12852666, 0.16339236],
        [-0.01924108, 0.02005976, 0.07962786, 0.16339236, 0.2019308],
    ]
)
BFILT = _from_quadrant(
    [
        [0.00277643, -0.00986904, -0.01021852, 0],
        [0.00496194, -0.00893064, -0.03075356, 0],
        [0.01026699, 0.01189859, -0.08226445, 0],
        [0.01455399, 0.02755155, -0.11732297, 0],
    ],
    sign=-1,
)


class Subbands(NamedTuple):
    """Both orientations of a tile and its margin. The second is negated from bfilts[3]'s, which no score sees."""

    tile: Tile
    with_margin: Array

    def at(self, rows: range, columns: range) -> Array:
        """A rectangle, as 2×h×w. Like the tile's own, its rows and columns are counted from the level's corner."""
        top, left = (side.start - PYRAMID_MARGIN for side in self.tile)
        return self.with_margin[:, rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]


class Level(NamedTuple):
    """A level of the pyramid. The first is the image itself, with LO0FILT still to be applied."""

    plane: Plane
    is_first: bool = True

    def scan(self, function: Callable[[Subbands], R]) -> tuple[list[R], "Level"]:
        """What a function makes of each tile's subbands, and the next level, which the same pass gives."""
        height, width = self.plane.shape
        coarser = np.empty(((height + 1) // 2, (width + 1) // 2))

        def of_tile(tile: Tile) -> R:
            rows, columns = (slice(side.start // 2, (side.stop + 1) // 2) for side in tile)
            return function(self._filter(tile, coarser[rows, columns]))

        tiles = [(rows, columns) for rows in _cut(height, _TILE[0]) for columns in _cut(width, _TILE[1])]
        return parallel_map(of_tile, tiles), Level(coarser, is_first=False)

    def subbands(self, tile: Tile) -> Subbands:
        """The subbands of one tile of a scan, once more."""
        return self._filter(tile, np.empty([len(side[::2]) for side in tile]))

    def _filter(self, tile: Tile, halved: Plane) -> Subbands:
        """A tile's subbands. Its part of the next level goes into `halved`."""
        low = LO0FILT if self.is_first else None
        return Subbands(tile, kernels.pyramid_level(self.plane, low, BFILT, LOFILT, *tile, halved))


def _cut(side: int, size: int) -> list[range]:
    """Parts of this size. The last takes in what is left over, if that is under half of one.

    >>> _cut(13, 6), _cut(16, 6)
    ([range(0, 6), range(6, 13)], [range(0, 6), range(6, 12), range(12, 16)])
    """
    starts = range(0, max(side - size // 2, 1), size)
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], side], strict=True)]
