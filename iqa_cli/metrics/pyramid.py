"""The part of the steerable pyramid that VIF and IFC use: four levels, each in two of the six orientations.

The taps are those of `sp5Filters` in Eero Simoncelli's matlabPyrTools. All borders are mirrored.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import spread, strips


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

_FILTERS = LOFILT, BFILT, -BFILT.T
_FIRST_FILTERS = tuple(_composed(LO0FILT, kernel) for kernel in _FILTERS)


class Subband(NamedTuple):
    """A plane under a filter. It is computed a piece at a time, as a whole one would take 8 bytes a pixel."""

    plane: Plane
    kernel: Array

    def at(self, rows: range, columns: range) -> Plane:
        return kernels.correlate(self.plane, self.kernel, rows, columns)


def subbands(plane: Plane) -> Iterator[Subband]:
    """The eight subbands, finest first. The first level has LO0FILT in its filters, and so reads the image itself."""
    for level in range(4):
        low_pass, *orientations = _FILTERS if level else _FIRST_FILTERS
        yield from (Subband(plane, kernel) for kernel in orientations)
        if level < 3:
            plane = _decimated(Subband(plane, low_pass))


def _decimated(band: Subband) -> Plane:
    """Rows and columns 0, 2, 4, ..."""
    rows, columns = (range(0, side, 2) for side in band.plane.shape)
    out = np.empty((len(rows), len(columns)))

    def fill(strip: range) -> None:
        out[strip.start : strip.stop] = band.at(rows[strip.start : strip.stop], columns)

    spread(fill, strips(out.shape, 2**17))
    return out
