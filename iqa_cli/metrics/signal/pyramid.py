"""The part of the steerable pyramid that VIF and IFC use: four levels, each in two of the six orientations.

The taps are those of `sp5Filters` in Eero Simoncelli's matlabPyrTools. All borders are mirrored.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.signal.downsampling import decimate


def _from_quadrant(quadrant: list[list[float]], sign: int = 1) -> Array:
    """A kernel from its upper left quadrant. Its right half is the left one reflected, times `sign`."""
    upper = np.hstack([quadrant, sign * np.array(quadrant)[:, -2::-1]])
    return np.vstack([upper, upper[-2::-1]])


def _convolve(first: Array, second: Array) -> Array:
    """The one kernel that filters as two square kernels do in turn."""
    side = len(second)
    combined_side = len(first) + side - 1
    both = np.zeros((combined_side, combined_side))
    for (i, j), tap in np.ndenumerate(first):
        both[i : i + side, j : j + side] += tap * second
    return both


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

_BOTH_LOW_PASSES = _convolve(LO0FILT, LOFILT)


class Level(NamedTuple):
    """A level of the pyramid. The first is the image itself, with LO0FILT still to be applied."""

    plane: Plane
    is_first: bool = True

    def subbands(self, rows: range, columns: range) -> Array:
        """A rectangle of both orientations, as 2×h×w. The second is negated from bfilts[3]'s, which no score sees."""
        return kernels.subbands(self.plane, LO0FILT if self.is_first else None, BFILT, rows, columns)

    def coarser(self) -> "Level":
        rows, columns = (range(0, side, 2) for side in self.plane.shape)
        low_pass = _BOTH_LOW_PASSES if self.is_first else LOFILT
        return Level(decimate(self.plane, low_pass, rows, columns), is_first=False)


def levels(plane: Plane) -> Iterator[Level]:
    """The four levels, finest first."""
    level = Level(plane)
    yield level
    for _ in range(3):
        level = level.coarser()
        yield level
