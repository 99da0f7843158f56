"""Replacing the colours under clear pixels, which nobody sees and no distortion may depend on."""

from dataclasses import replace

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Picture
from iqa_cli.metrics.signal.resizing import enlarged

_LARGEST_BLOCK = 16
"""The side of the blocks that JPEG and WebP code. Colours that reach further than that only cost bytes."""


def without_hidden_colours(picture: Picture) -> Picture:
    """The picture with each clear pixel in the mean visible colour of the smallest block around it that has any.

    Any one colour, such as black, would make an edge, which a codec pays for and smears into the visible pixels.

    >>> without_hidden_colours(Picture(np.uint8([[10, 99, 30, 99]]), np.float32([[1, 0, 1, 0]]))).pixels.tolist()
    [[10, 10, 30, 30]]
    """
    if picture.alpha is None or picture.alpha.all():
        return picture
    pixels = picture.pixels.copy()
    is_clear = picture.alpha == 0
    for plane in np.moveaxis(np.atleast_3d(pixels), 2, 0):
        fill = _block_means(plane * picture.alpha, picture.alpha, side=1)[is_clear]
        plane[is_clear] = np.rint(fill) if plane.dtype == np.uint8 else fill.clip(0, 255)
    return replace(picture, pixels=pixels)


def _block_means(sums: Array, weights: Array, side: int) -> Array:
    """The mean of each block of that side. One with no weight takes that of a larger block, or of the whole image."""
    if side < _LARGEST_BLOCK:
        height, width = sums.shape
        larger = _block_means(_merged(sums), _merged(weights), 2 * side)
        means = enlarged(larger, 2, (height, width))
    else:
        means = np.full_like(sums, sums.sum() / weights.sum() if weights.any() else 0)
    return np.divide(sums, weights, out=means, where=weights > 0)


def _merged(blocks: Array) -> Array:
    """The sums of 2×2 neighbours."""
    for axis, length in enumerate(blocks.shape):
        blocks = np.add.reduceat(blocks, np.arange(0, length, 2), axis)
    return blocks
