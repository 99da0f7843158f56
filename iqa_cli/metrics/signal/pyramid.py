"""The part of the steerable pyramid that VIF and IFC use: four levels, each in two of the six orientations.

The taps are those of `sp5Filters` in Eero Simoncelli's matlabPyrTools. All borders are mirrored.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.signal.tiles import Tile, tiles
from iqa_cli.parallel import parallel_map


def _unfolded(quadrant: list[list[float]], sign: int = 1) -> Array:
    """A kernel from its upper left quadrant. Its right half is the left one reflected, times `sign`."""
    upper = np.hstack([quadrant, sign * np.array(quadrant)[:, -2::-1]])
    return np.vstack([upper, upper[-2::-1]])


def _composed(first: Array, second: Array) -> Array:
    """The one kernel that does the work of two in turn."""
    side = len(second)
    both = np.zeros((len(first) + side - 1,) * 2)
    for (i, j), tap in np.ndenumerate(first):
        both[i : i + side, j : j + side] += tap * second
    return both


LO0FILT = _unfolded(
    [
        [0.00341614, -0.01551246, -0.03848215],
        [-0.01551246, 0.05586982, 0.1592557],
        [-0.03848215, 0.1592557, 0.40304148],
    ]
)
LOFILT = _unfolded(
    [
        [0.00170808, -0.00489834, -0.00775624, -0.01888864, -0.01924108],
        [-0.00489834, -0.01046562, -0.01322234, 0.008212, 0.02005976],
        [-0.00775624, -0.01322234, 0.02793492, 0.06554076, 0.07962786],
        [-0.01888864, 0.008212, 0.06554076, 0.12852666, 0.16339236],
        [-0.01924108, 0.02005976, 0.07962786, 0.16339236, 0.2019308],
    ]
)
BFILT = _unfolded(
    [
        [0.00277643, -0.00986904, -0.01021852, 0],
        [0.00496194, -0.00893064, -0.03075356, 0],
        [0.01026699, 0.01189859, -0.08226445, 0],
        [0.01455399, 0.02755155, -0.11732297, 0],
    ],
    sign=-1,
)

_BOTH_LOW_PASSES = _composed(LO0FILT, LOFILT)


class Level(NamedTuple):
    """A level of the pyramid. The first is the image itself, with LO0FILT still to be applied."""

    plane: Plane
    is_first: bool = True

    def subbands(self, rows: range, columns: range) -> Array:
        """A rectangle of both orientations, as 2×h×w. The second has the opposite sign to bfilts[3], which is moot."""
        return kernels.subbands(self.plane, LO0FILT if self.is_first else None, BFILT, rows, columns)

    def coarser(self) -> "Level":
        rows, columns = (range(0, side, 2) for side in self.plane.shape)
        return Level(decimated(self.plane, _BOTH_LOW_PASSES if self.is_first else LOFILT, rows, columns), False)


def levels(plane: Plane) -> Iterator[Level]:
    """The four levels, finest first."""
    yield (level := Level(plane))
    for _ in range(3):
        yield (level := level.coarser())


def decimated(plane: Plane, kernel: Array, rows: range, columns: range) -> Plane:
    """A plane under a low-pass kernel, in float64, at rows and columns that step by 2."""
    out = np.empty((len(rows), len(columns)))

    def fill(part: Tile) -> None:
        down, across = (slice(at.start, at.stop) for at in part)
        out[down, across] = kernels.correlate(plane, kernel, rows[down], columns[across])

    parallel_map(fill, tiles(map(range, out.shape), (96, 1024)))
    return out
