"""SSIM and its relatives, which compare the means, variances and covariance of small windows."""

import math

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry import metric
from iqa_cli.metrics.windows import gaussian, in_strips, positions

WINDOW = gaussian(11, 1.5)
C1, C2 = (0.01 * 255) ** 2, (0.03 * 255) ** 2


@metric(
    better="higher",
    identical=1.0,
    min_side=11,
    range="−1 to 1",
    compact=True,
    source="Wang, Bovik, Sheikh and Simoncelli, IEEE TIP 13(4), 2004",
)
def ssim(x: Plane, y: Plane) -> float:
    """Structural similarity: how alike local brightness, contrast and structure are."""
    return _means(x, y, WINDOW, C1, C2)[0]


def _means(x: Plane, y: Plane, taps: Array, c1: float, c2: float) -> tuple[float, float]:
    losses = in_strips(lambda x, y: kernels.ssim_loss(x, y, taps, c1, c2), x, y, len(taps))
    whole, structure = 1 - np.sum(losses, axis=0) / math.prod(positions(x, len(taps)))
    return float(whole), float(structure)
