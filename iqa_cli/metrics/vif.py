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
from iqa_cli.metrics.signal.pyramid import Level, decimated, levels
from iqa_cli.metrics.signal.tiles import tiles, total
from iqa_cli.metrics.signal.windows import Taps, gaussian, statistics, sum_of
from iqa_cli.parallel import OnceCache

SIDES = 17, 9, 5, 3
"""At each scale, the side of the window over which the channel is estimated."""

NOISE = np.array([0.4, 1e-10])
"""The variance of the viewer's own noise in VIF, and what stands for none in IFC."""

# With their margins, these fill the kernels' own groups of rows and runs of columns.
_PATCH_TILE = 142, 1022
_BLOCK_TILE = 62, 251

_fidelity = partial(metric, better="higher", compact=True)
_fraction = partial(_fidelity, identical=1.0, range="0 to 1, or more where contrast is raised")


class Source(NamedTuple):
    """The covariance K of a subband's 3×3 patches."""

    inverse: Array
    eigenvalues: Array


@_fraction(min_side=72, source="Sheikh and Bovik, IEEE TIP 15(2), 2006")
def vif(x: Plane, y: Plane) -> float:
    """Visual information fidelity: the share of the reference's information that survives.

    Σ log2(1 + g²sλ / (v + 0.4)) / Σ log2(1 + sλ / 0.4), over the 3×3 blocks of eight subbands of a steerable pyramid
    and the eigenvalues λ of each subband's covariance.
    """
    in_reference, in_test, _ = _information(x, y)
    if not in_reference:
        raise UndefinedScore("the reference is flat but for its border")
    return in_test / in_reference


@_fidelity(min_side=72, range="0 to about 80", decimals=3, source="Sheikh, Bovik and de Veciana, IEEE TIP 14(12), 2005")
def ifc(x: Plane, y: Plane) -> float:
    """Information fidelity criterion: the bits per pixel that the test image shares with the reference.

    Σ log2(1 + g²sλ / v) / pixels, in the terms of `vif`.
    """
    return _information(x, y)[2] / x.size


@_fraction(min_side=41, title="VIFp", source="Sheikh and Bovik's pixel-domain release of VIF")
def vifp(x: Plane, y: Plane) -> float:
    """VIF in the pixel domain: a simpler model, with other values than `vif`.

    Σ log(1 + g²σx² / (v + 2)) / Σ log(1 + σx² / 2), over Gaussian windows at four scales.
    """
    is_flat, bits = x.min() == x.max(), np.zeros(2)
    for n in SIDES:
        taps = gaussian(n, n / 5)
        if n != SIDES[0]:
            valid = [range(n // 2, side - n // 2, 2) for side in x.shape]
            x, y = (decimated(plane, np.outer(taps, taps), *valid) for plane in (x, y))
        bits += sum_of(partial(_pixel_information, taps=taps), x, y, n)
    in_reference, in_test = bits.tolist()
    if is_flat or not in_reference:
        raise UndefinedScore("the reference is flat")
    return in_test / in_reference


def _pixel_information(x: Plane, y: Plane, taps: Taps) -> Array:
    local = statistics(x, y, taps)
    return kernels.pixel_information(local.variance_x, local.variance_y, local.covariance)


@cached
def _information(x: Plane, y: Plane) -> list[float]:
    """The bits that a viewer draws from x, those from y, and those that a viewer with no noise draws from y."""
    known, bits = _known_sources(x), np.zeros(3)
    for reference, test, n in zip(levels(x), levels(y), SIDES, strict=True):
        bits += _level_information(reference, test, n, known.get(n, partial(_sources, reference)))
    return bits.tolist()


@cached
def _known_sources(x: Plane) -> OnceCache:
    """Where a reference's sources are kept, for all of its tests."""
    return OnceCache()


def _sources(level: Level) -> list[Source]:
    """Those of the two subbands, each cut to whole blocks."""
    rows, columns = (range(side // 3 * 3 - 2) for side in level.plane.shape)

    def patch_sums(*tile: range) -> Array:
        return np.array([kernels.patch_sums(c) for c in level.subbands(*(range(at[0], at[-1] + 3) for at in tile))])

    means = total(patch_sums, tiles((rows, columns), _PATCH_TILE)) / (len(rows) * len(columns))
    return [_source(mean=both[0], moments=both[1:]) for both in means]


def _source(mean: Array, moments: Array) -> Source:
    eigenvalues, vectors = np.linalg.eigh(moments - np.outer(mean, mean))
    if eigenvalues[0] <= 1e-13 * np.trace(moments):  # Singular, but for rounding.
        raise UndefinedScore("the reference is flat, or a plain pattern such as stripes")
    return Source(vectors / eigenvalues @ vectors.T, eigenvalues)


def _level_information(reference: Level, test: Level, n: int, sources: list[Source]) -> Array:
    """Summed over both subbands, and over the blocks whose n×n boxes keep clear of the border."""
    reach = n // 2
    margin = (reach + 2) // 3
    all_centres = [range(3 * margin + 1, 3 * (side // 3 - margin), 3) for side in reference.plane.shape]

    def information(*centres: range) -> Array:
        boxes = [range(at[0] - reach, at[-1] + reach + 1) for at in centres]
        bands = zip(reference.subbands(*boxes), test.subbands(*boxes), sources, strict=True)
        return np.add(*(kernels.block_information(c, d, n, *source, NOISE) for c, d, source in bands))

    return total(information, tiles(all_centres, _BLOCK_TILE))
