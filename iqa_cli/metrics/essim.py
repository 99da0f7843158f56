"""Edge strength similarity."""

import numpy as np

from iqa_cli.arrays import Plane
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.downsampling import automatic_factor, block_sums
from iqa_cli.metrics.signal.gradients import MARGIN, directional_derivatives
from iqa_cli.metrics.signal.similarity import similarity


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
    upright_x, diagonal_x = _edge_strengths(block_sums(reference, f, "symmetric"))
    upright_y, diagonal_y = _edge_strengths(block_sums(test, f, "symmetric"))
    is_upright = upright_x >= diagonal_x
    ex = np.sqrt(np.where(is_upright, upright_x, diagonal_x)) / f
    ey = np.sqrt(np.where(is_upright, upright_y, diagonal_y)) / f
    return float(similarity(ex, ey, 2550).mean())


def _edge_strengths(plane: Plane) -> tuple[Plane, Plane]:
    """e² for the upright and the diagonal pair of directions."""
    r1, r2, r3, r4 = directional_derivatives(np.pad(plane.astype(np.float64, order="C"), MARGIN))
    return abs(r1 - r2), abs(r3 - r4)
