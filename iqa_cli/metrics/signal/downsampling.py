"""Downsampling by a whole factor, with which many metrics begin."""

from typing import Literal

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.tiles import Tile, tiles
from iqa_cli.parallel import parallel_map

Border = Literal["zero", "symmetric"]

_DECIMATION_TILE = 96, 1024


def automatic_factor(shape: tuple[int, ...]) -> int:
    """The factor that brings the shorter side nearest to 256 pixels. Halves round up, as in MATLAB.

    >>> [automatic_factor((side, 1000)) for side in (1, 383, 384, 640)]
    [1, 1, 2, 3]
    """
    return max(1, (min(shape[:2]) + 128) // 256)


def downsample(image: Array, f: int, border: Border, dtype: type = np.float64) -> Array:
    """The means of f×f blocks of a plane or of H×W×3 pixels, as a new array of ⌈H/f⌉×⌈W/f⌉.

    This is MATLAB's mean filter followed by taking every f-th sample: the first block starts ⌊(f − 1)/2⌋ samples
    before the image, which is where it differs from average pooling.

    >>> downsample(np.full((3, 3), 8, np.uint8), 2, "zero").tolist()
    [[8.0, 4.0], [4.0, 2.0]]
    """
    return np.divide(block_sums(image, f, border), f * f, dtype=dtype)


def block_sums(image: Array, f: int, border: Border) -> Array:
    """The sums of `downsample`'s blocks: unsigned integers for bytes, else float64. It never copies the image."""
    dtype = np.min_scalar_type(255 * f * f) if image.dtype == np.uint8 else np.dtype(np.float64)
    rows = _sum_along_first_axis(image, f, border, dtype)
    if image.ndim == 2:
        return _sum_along_first_axis(rows.T, f, border, dtype).T
    channels = [_sum_along_first_axis(channel, f, border, dtype).T for channel in rows.T]
    return np.moveaxis(np.stack(channels), 0, -1)


def _sum_along_first_axis(lines: Array, f: int, border: Border, dtype: np.dtype[np.generic]) -> Array:
    """Sum blocks of f lines. Block k holds the lines k·f + offset, for f offsets around 0."""
    length = len(lines)
    before = (f - 1) // 2
    sums = lines[::f].astype(dtype)
    for offset in range(-before, f - before):
        if offset == 0:
            continue
        # For the blocks from `start` to `stop`, the line at this offset lies inside the image.
        start = 1 if offset < 0 else 0
        inside = lines[offset % f :: f][: len(sums) - start]
        stop = start + len(inside)
        sums[start:stop] += inside
        if border == "symmetric":
            for block in (*range(start), *range(stop, len(sums))):
                position = (block * f + offset) % (2 * length)
                sums[block] += lines[min(position, 2 * length - 1 - position)]
    return sums


@cached
def downsampled_channels(rgb: Array) -> Array:
    """R, G and B along the first axis, downsampled by the automatic factor with a zero border."""
    pixels = downsample(rgb, automatic_factor(rgb.shape), "zero")
    return np.ascontiguousarray(np.moveaxis(pixels, -1, 0))


def decimate(plane: Plane, kernel: Array, rows: range, columns: range) -> Plane:
    """Filter a plane with a low-pass kernel, in float64, at rows and columns that step by 2."""
    out = np.empty((len(rows), len(columns)))

    def fill(tile: Tile) -> None:
        down, across = (slice(indices.start, indices.stop) for indices in tile)
        out[down, across] = kernels.correlate(plane, kernel, rows[down], columns[across])

    parallel_map(fill, tiles(range(len(rows)), range(len(columns)), _DECIMATION_TILE))
    return out
