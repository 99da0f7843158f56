"""Information fidelity: how much of what the reference tells a viewer can still be drawn from the test image.

The reference is a source, Gaussian with a local scale, and the distortion is a channel with a local gain g and
noise of variance v.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.pyramid import Subband, subbands
from iqa_cli.metrics.registry import metric
from iqa_cli.metrics.sharing import shared
from iqa_cli.metrics.windows import MAP_PIXELS, gaussian, statistics, sum_of
from iqa_cli.parallel import spread, strips

NOISE = np.array([0.4, 1e-10])
"""The variance of the viewer's own noise in VIF, and what stands for none in IFC."""

BOXES = 17, 17, 9, 9, 5, 5, 3, 3
"""For each subband, the side of the box over which the channel is estimated."""


class Source(NamedTuple):
    """The covariance K of a subband's 3×3 patches."""

    inverse: Array
    eigenvalues: Array


@metric(
    better="higher",
    identical=1.0,
    min_side=72,
    range="0 to 1, or more where contrast is raised",
    compact=True,
    source="Sheikh and Bovik, IEEE TIP 15(2), 2006",
)
def vif(x: Plane, y: Plane) -> float:
    """Visual information fidelity: the share of the reference's information that survives.

    Σ log2(1 + g²sλ / (v + 0.4)) / Σ log2(1 + sλ / 0.4), over the 3×3 blocks of eight subbands of a steerable pyramid.
    """
    in_reference, in_test, _ = _information(x, y)
    if not in_reference:
        raise UndefinedScore("the reference is flat but for its border")
    return in_test / in_reference


@metric(
    better="higher",
    min_side=72,
    range="0 to about 80",
    compact=True,
    decimals=3,
    source="Sheikh, Bovik and de Veciana, IEEE TIP 14(12), 2005",
)
def ifc(x: Plane, y: Plane) -> float:
    """Information fidelity criterion: the bits per pixel that the test image shares with the reference.

    Σ log2(1 + g²sλ / v) / pixels, in the terms of `vif`.
    """
    return _information(x, y)[2] / x.size


@metric(
    better="higher",
    identical=1.0,
    min_side=41,
    range="0 to 1, or more where contrast is raised",
    compact=True,
    title="VIFp",
    source="Sheikh and Bovik's pixel-domain release of VIF",
)
def vifp(x: Plane, y: Plane) -> float:
    """VIF in the pixel domain: a simpler model, with other values than `vif`.

    Σ log(1 + g²σx² / (v + 2)) / Σ log(1 + σx² / 2), over Gaussian windows at four scales.
    """
    totals = np.zeros(2)
    for n in (17, 9, 5, 3):
        taps = gaussian(n, n / 5)
        if n < 17:
            x, y = (kernels.smooth(plane.astype(np.float64), np.array(taps))[::2, ::2] for plane in (x, y))
        totals += sum_of(partial(_pixel_information, taps=taps), x, y, n, MAP_PIXELS)
    in_reference, in_test = totals.tolist()
    if not in_reference:
        raise UndefinedScore("the reference is flat")
    return in_test / in_reference


def _pixel_information(x: Plane, y: Plane, taps: tuple[float, ...]) -> Array:
    epsilon = 1e-10
    _, _, variance_x, variance_y, covariance = statistics(x, y, taps)
    g = covariance / (variance_x + epsilon)
    v = np.maximum(variance_y - g * covariance, epsilon)
    g[(variance_y < epsilon) | (g < 0)] = 0
    variance_x[variance_x < epsilon] = 0
    return np.array([np.log1p(variance_x / 2).sum(), np.log1p(g * g * variance_x / (v + 2)).sum()])


@shared
def _information(x: Plane, y: Plane) -> list[float]:
    """The bits that a viewer draws from x, those from y, and those that a viewer with no noise draws from y."""
    bands = zip(_sources(x), subbands(x), subbands(y), BOXES, strict=True)
    return np.sum([_subband_information(c, d, n, source) for source, c, d, n in bands], axis=0).tolist()


@shared
def _sources(x: Plane) -> list[Source]:
    return [_fit(c) for c in subbands(x)]


def _fit(c: Subband) -> Source:
    height, width = (side // 3 * 3 for side in c.plane.shape)
    parts = spread(
        lambda rows: kernels.patch_sums(c.at(range(rows.start, rows.stop + 2), range(width))),
        strips((height - 2, width), 2**18),
    )
    mean, moments = (np.sum(sums, axis=0) / ((height - 2) * (width - 2)) for sums in zip(*parts, strict=True))
    eigenvalues, vectors = np.linalg.eigh(moments - np.outer(mean, mean))
    if eigenvalues[0] <= 1e-13 * np.trace(moments):
        raise UndefinedScore("the reference is flat or a regular pattern")
    return Source(vectors / eigenvalues @ vectors.T, eigenvalues)


def _subband_information(c: Subband, d: Subband, n: int, source: Source) -> Array:
    margin = -(-(n // 2) // 3)
    rows, columns = (range(margin, side // 3 - margin) for side in c.plane.shape)

    def under(blocks: range) -> range:
        return range(3 * blocks[0] + 1 - n // 2, 3 * blocks[-1] + 2 + n // 2)

    def of_strip(strip: range) -> Array:
        place = under(rows[strip.start : strip.stop]), under(columns)
        return kernels.block_information(c.at(*place), d.at(*place), n, *source, NOISE)

    return np.sum(spread(of_strip, strips((len(rows), len(columns)), 2**15)), axis=0)
