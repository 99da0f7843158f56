"""Metrics of the edges in four directions."""

import numpy as np

from iqa_cli.arrays import Plane
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.filters import automatic_factor, block_sums, similarity
from iqa_cli.metrics.signal.gradients import SOBEL, gradient_magnitude
from iqa_cli.metrics.signal.halves import half_strips, halved_rows, shifted
from iqa_cli.metrics.signal.moments import Moments
from iqa_cli.parallel import parallel_map

_DIRECTIONS = (
    ((-1, -1), (-1, 0), (-1, 1)),
    ((-1, -1), (0, -1), (1, -1)),
    ((-2, 0), (-1, -1), (0, -2)),
    ((0, -2), (1, -1), (2, 0)),
)
"""Where each kernel has the weights 3, 10 and 3, over 16. The opposite offsets have their negatives."""


@metric(
    better="higher",
    identical=1.0,
    range="0 to 1",
    compact=True,
    decimals=6,
    source="Zhang, Feng, Wang and Xue, IEEE Signal Processing Letters 20(4), 2013",
)
def essim(reference: Plane, test: Plane) -> float:
    """Edge strength similarity, in the direction of the reference's edges.

    mean S(ex, ey; 2550) on images reduced to about 256 pixels, where e is the root of the difference between the
    derivatives in two perpendicular directions: the upright pair or the diagonal, whichever differs more in x.
    """
    f = automatic_factor(reference.shape)
    # Sums of bytes are exact where means are not, so rounding never breaks a tie between the two pairs.
    x, y = (_edge_strengths(block_sums(plane, f, "symmetric")) for plane in (reference, test))
    upright = x[0] >= x[1]
    ex, ey = (np.sqrt(np.where(upright, *strengths)) / f for strengths in (x, y))
    return float(similarity(ex, ey, 2550).mean())


@metric(
    better="lower",
    identical=0.0,
    range="0 to 1",
    compact=True,
    source='Rani and Kumar, "Efficient color image quality assessment using gradient magnitude similarity deviation"',
)
def eiqa(reference: Plane, test: Plane) -> float:
    """Efficient IQA: how unevenly edges and gradients are damaged.

    min(D, G) on halved images scaled to 0..1. D is the standard deviation of S(rx, ry; 0.0025) over the derivatives r
    in ESSIM's four directions, and G that of S(mx, my; 0.0025) over the Sobel gradient magnitudes m.
    """
    c = 0.0025 * 255**2

    def of_strip(rows: range) -> tuple[Moments, Moments]:
        (x,), (y,) = halved_rows(reference, rows, 2), halved_rows(test, rows, 2)
        maps = (similarity(rx, ry, c) for rx, ry in zip(_derivatives(x), _derivatives(y), strict=True))
        mx, my = (shifted(gradient_magnitude(plane, *SOBEL), 2, 0, 0) for plane in (x, y))
        return Moments.pooled(map(Moments.of, maps)), Moments.of(similarity(mx, my, c))

    directional, gradient = zip(*parallel_map(of_strip, half_strips(reference)), strict=True)
    return min(Moments.pooled(directional).deviation, Moments.pooled(gradient).deviation)


def _edge_strengths(plane: Plane) -> tuple[Plane, Plane]:
    """e² for the upright and the diagonal pair of directions."""
    r1, r2, r3, r4 = _derivatives(np.pad(plane.astype(np.float64, order="C"), 2))
    return abs(r1 - r2), abs(r3 - r4)


def _derivatives(padded: Plane) -> list[Plane]:
    """The responses to the four kernels, of a plane with a margin of 2."""
    offsets = {offset for direction in _DIRECTIONS for offset in direction}
    step = {(i, j): shifted(padded, 2, i, j) - shifted(padded, 2, -i, -j) for i, j in offsets}
    return [3 / 16 * (step[first] + step[last]) + 10 / 16 * step[middle] for first, middle, last in _DIRECTIONS]
