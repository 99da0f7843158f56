"""Information fidelity: how much of what the reference tells a viewer can still be drawn from the test image.

The reference is a Gaussian source with a local scale s, and the distortion is a channel with a local gain g and
noise of variance v.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.downsampling import decimate
from iqa_cli.metrics.signal.pyramid import Level, levels
from iqa_cli.metrics.signal.tiles import sum_over_tiles, tiles
from iqa_cli.metrics.signal.windows import Taps, gaussian, local_statistics, sum_over_windows
from iqa_cli.parallel import OnceCache

SIDES = 17, 9, 5, 3
"""At each scale, the side of the window over which the channel is estimated."""

NOISE = np.array([0.4, 1e-10])
"""The variance of the viewer's own noise in VIF, and what stands for none in IFC."""

# With their margins added, these tiles are whole multiples of the rows and columns that the C works on at once.
_PATCH_TILE = 142, 1022
_BLOCK_TILE = 62, 251

_fidelity = partial(metric, better="higher", compact=True)
_fidelity_ratio = partial(_fidelity, identical=1.0, range="0 to 1, or more where contrast is raised")


class Source(NamedTuple):
    """The covariance K of a subband's 3×3 patches."""

    inverse: Array
    eigenvalues: Array


class _Information(NamedTuple):
    """The bits that a viewer draws from each image."""

    in_reference: float
    in_test: float
    in_test_without_noise: float
    """For a viewer who adds no noise."""


@_fidelity_ratio(min_side=72, source="Sheikh and Bovik, IEEE TIP 15(2), 2006")
def vif(x: Plane, y: Plane) -> float:
    """Visual information fidelity: the share of the reference's information that survives.

    Σ log2(1 + g²sλ / (v + 0.4)) / Σ log2(1 + sλ / 0.4), over the 3×3 blocks of eight subbands of a steerable pyramid
    and the eigenvalues λ of each subband's covariance.
    """
    bits = _information(x, y)
    if not bits.in_reference:
        raise UndefinedScore("the reference is flat but for its border")
    return bits.in_test / bits.in_reference


@_fidelity(min_side=72, range="0 to about 80", decimals=3, source="Sheikh, Bovik and de Veciana, IEEE TIP 14(12), 2005")
def ifc(x: Plane, y: Plane) -> float:
    """Information fidelity criterion: the bits per pixel that the test image shares with the reference.

    Σ log2(1 + g²sλ / v) / pixels, in the terms of `vif`.
    """
    return _information(x, y).in_test_without_noise / x.size


@_fidelity_ratio(min_side=41, title="VIFp", source="Sheikh and Bovik's pixel-domain release of VIF")
def vifp(x: Plane, y: Plane) -> float:
    """VIF in the pixel domain: a simpler model, with other values than `vif`.

    Σ log(1 + g²σx² / (v + 2)) / Σ log(1 + σx² / 2), over Gaussian windows at four scales.
    """
    is_flat = x.min() == x.max()
    bits = np.zeros(2)
    for n in SIDES:
        taps = gaussian(n, n / 5)
        if n != SIDES[0]:
            rows, columns = (range(n // 2, side - n // 2, 2) for side in x.shape)
            x, y = (decimate(plane, np.outer(taps, taps), rows, columns) for plane in (x, y))
        bits += sum_over_windows(partial(_pixel_information, taps=taps), x, y, n)
    in_reference, in_test = bits.tolist()
    if is_flat or not in_reference:
        raise UndefinedScore("the reference is flat")
    return in_test / in_reference


def _pixel_information(x: Plane, y: Plane, taps: Taps) -> Array:
    local = local_statistics(x, y, taps)
    return kernels.pixel_information(local.variance_x, local.variance_y, local.covariance)


@cached
def _information(x: Plane, y: Plane) -> _Information:
    cache = _source_cache(x)
    bits = np.zeros(3)
    for reference, test, n in zip(levels(x), levels(y), SIDES, strict=True):
        sources = cache.get(n, partial(_sources, reference))
        bits += _level_information(reference, test, n, sources)
    in_reference, in_test, in_test_without_noise = bits.tolist()
    return _Information(in_reference, in_test, in_test_without_noise)


@cached
def _source_cache(x: Plane) -> OnceCache:
    """The sources of each level of a reference, by window side. They serve all of its test images."""
    return OnceCache()


def _sources(level: Level) -> list[Source]:
    """The source of each of a level's two subbands, which are first cut to whole 3×3 blocks."""
    tops, lefts = (range(side // 3 * 3 - 2) for side in level.plane.shape)

    def patch_sums(rows: range, columns: range) -> Array:
        subbands = level.subbands(range(rows.start, rows.stop + 2), range(columns.start, columns.stop + 2))
        return np.array([kernels.patch_sums(subband) for subband in subbands])

    means = sum_over_tiles(patch_sums, tiles(tops, lefts, _PATCH_TILE)) / (len(tops) * len(lefts))
    return [_source(mean=of_subband[0], moments=of_subband[1:]) for of_subband in means]


def _source(mean: Array, moments: Array) -> Source:
    eigenvalues, vectors = np.linalg.eigh(moments - np.outer(mean, mean))
    if eigenvalues[0] <= 1e-13 * np.trace(moments):  # Singular, but for rounding.
        raise UndefinedScore("the reference is flat, or a plain pattern such as stripes")
    return Source(vectors / eigenvalues @ vectors.T, eigenvalues)


def _level_information(reference: Level, test: Level, n: int, sources: list[Source]) -> Array:
    """The bits in both subbands of a level, summed over the blocks whose n×n windows keep clear of the border."""
    radius = n // 2
    border_blocks = (radius + 2) // 3

    def block_centres(side: int) -> range:
        return range(3 * border_blocks + 1, 3 * (side // 3 - border_blocks), 3)

    def of_tile(centre_rows: range, centre_columns: range) -> Array:
        rows = range(centre_rows[0] - radius, centre_rows[-1] + radius + 1)
        columns = range(centre_columns[0] - radius, centre_columns[-1] + radius + 1)
        subbands = zip(reference.subbands(rows, columns), test.subbands(rows, columns), sources, strict=True)
        first, second = (
            kernels.block_information(c, d, n, source.inverse, source.eigenvalues, NOISE) for c, d, source in subbands
        )
        return first + second

    height, width = reference.plane.shape
    return sum_over_tiles(of_tile, tiles(block_centres(height), block_centres(width), _BLOCK_TILE))
