"""Information fidelity: how much of what the reference tells a viewer can still be drawn from the test image.

The reference is a Gaussian source with a local scale s, and the distortion is a channel with a local gain g and
noise of variance v.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cache_if_reused, cached
from iqa_cli.metrics.signal.downsampling import decimate
from iqa_cli.metrics.signal.pyramid import Level, Subbands
from iqa_cli.metrics.signal.tiles import Tile, keep_freed_memory
from iqa_cli.metrics.signal.windows import Taps, gaussian, local_statistics, sum_over_windows

SIDES = 17, 9, 5, 3
"""At each scale, the side of the window over which the channel is estimated."""

NOISE = np.array([0.4, 1e-10])
"""The variance of the viewer's own noise in VIF, and what stands for none in IFC."""

_LARGEST_KEPT = 2**21
"""A reference of up to so many pixels keeps its subbands, at 22 bytes a pixel. A larger one is filtered again."""

_fidelity = partial(metric, better="higher", compact=True)
_fidelity_ratio = partial(_fidelity, identical=1.0, range="0 to 1, or more where contrast is raised")


class Source(NamedTuple):
    """The covariance K of a subband's 3×3 patches."""

    inverse: Array
    eigenvalues: Array


class _ReferenceLevel(NamedTuple):
    """A level of the reference's pyramid, the source of each of its two subbands, and any tiles that it keeps."""

    level: Level
    sources: list[Source]
    kept: dict[Tile, Subbands]

    def subbands(self, tile: Tile) -> Subbands:
        return self.kept.get(tile) or self.level.subbands(tile)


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
    keep_freed_memory()
    references = _reference_levels(x)
    if cache := cache_if_reused(x):
        references = iter(cache.get(_reference_levels, partial(list, references)))
    bits, test = np.zeros(3), Level(y)
    for n in SIDES:
        by_tile, test = test.scan(partial(_tile_information, next(references), n))
        bits += np.add.reduce(by_tile)
    in_reference, in_test, in_test_without_noise = bits.tolist()
    return _Information(in_reference, in_test, in_test_without_noise)


def _reference_levels(x: Plane) -> Iterator[_ReferenceLevel]:
    """The levels, finest first. Each is made when it is asked for."""
    level = Level(x)
    for _ in SIDES:
        kept: dict[Tile, Subbands] = {}
        sources, coarser = _sources(level, kept if x.size <= _LARGEST_KEPT else None)
        yield _ReferenceLevel(level, sources, kept)
        level = coarser


def _sources(level: Level, kept: dict[Tile, Subbands] | None) -> tuple[list[Source], Level]:
    """The source of each of a level's two subbands, which are first cut to whole 3×3 blocks; and the next level."""
    tops, lefts = (range(side // 3 * 3 - 2) for side in level.plane.shape)

    def patch_sums(subbands: Subbands) -> Array:
        if kept is not None:
            kept[subbands.tile] = subbands
        rows, columns = map(_overlap, (tops, lefts), subbands.tile)
        covered = subbands.at(range(rows.start, rows.stop + 2), range(columns.start, columns.stop + 2))
        return np.array([kernels.patch_sums(subband) for subband in covered])

    by_tile, coarser = level.scan(patch_sums)
    means = np.add.reduce(by_tile) / (len(tops) * len(lefts))
    return [_source(mean=of_subband[0], moments=of_subband[1:]) for of_subband in means], coarser


def _source(mean: Array, moments: Array) -> Source:
    eigenvalues, vectors = np.linalg.eigh(moments - np.outer(mean, mean))
    if eigenvalues[0] <= 1e-13 * np.trace(moments):  # Singular, but for rounding.
        raise UndefinedScore("the reference is flat, or a plain pattern such as stripes")
    return Source(vectors / eigenvalues @ vectors.T, eigenvalues)


def _tile_information(reference: _ReferenceLevel, n: int, test: Subbands) -> Array:
    """The bits in both subbands of a tile, summed over the blocks whose n×n windows keep clear of the border."""
    reach = n // 2 - 1  # How far a window extends beyond its block.
    border = reach // 3 * 3 + 3  # The authors leave out 3, 2, 1 and 1 blocks.

    def windows(side: int, of_tile: range) -> range:
        blocks = _overlap(range(border, side // 3 * 3 - border), of_tile)
        return range(blocks.start - reach, blocks.stop + reach)

    rows, columns = map(windows, reference.level.plane.shape, test.tile)
    cs, ds = reference.subbands(test.tile).at(rows, columns), test.at(rows, columns)
    first, second = (
        kernels.block_information(c, d, n, source.inverse, source.eigenvalues, NOISE)
        for c, d, source in zip(cs, ds, reference.sources, strict=True)
    )
    return first + second


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))
