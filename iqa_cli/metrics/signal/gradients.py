"""Gradient magnitudes, and derivatives in four directions."""

from iqa_cli.arrays import Plane
from iqa_cli.kernels.twins import gradient_magnitude

__all__ = ["MARGIN", "PREWITT", "SCHARR", "SOBEL", "directional_derivatives", "gradient_magnitude", "without_margin"]

# The operators for `gradient_magnitude`. Each is the weights (corner, side) of its kernel's first column.
PREWITT = 1 / 3, 1 / 3
SCHARR = 3 / 16, 10 / 16
SOBEL = 1 / 4, 2 / 4

MARGIN = 2
"""The pixels that `directional_derivatives` needs on every side of a plane."""

_DIRECTIONS = (
    ((-1, -1), (-1, 0), (-1, 1)),
    ((-1, -1), (0, -1), (1, -1)),
    ((-2, 0), (-1, -1), (0, -2)),
    ((0, -2), (1, -1), (2, 0)),
)
"""The offsets at which each kernel has the weights 3, 10 and 3, over 16. The opposite offsets have their negatives."""


def directional_derivatives(padded: Plane) -> list[Plane]:
    """The responses to ESSIM's four kernels, two upright and then two diagonal, of a plane that has a `MARGIN`."""
    offsets = {offset for direction in _DIRECTIONS for offset in direction}
    step = {(i, j): _shifted(padded, i, j) - _shifted(padded, -i, -j) for i, j in offsets}
    return [3 / 16 * (step[first] + step[last]) + 10 / 16 * step[middle] for first, middle, last in _DIRECTIONS]


def without_margin(padded: Plane) -> Plane:
    """The part of a plane that lies inside its `MARGIN`."""
    return padded[MARGIN:-MARGIN, MARGIN:-MARGIN]


def _shifted(padded: Plane, down: int, across: int) -> Plane:
    """The neighbour at an offset of each pixel inside the margin."""
    height, width = padded.shape
    return padded[MARGIN + down : height - MARGIN + down, MARGIN + across : width - MARGIN + across]
