"""Text that creeps along its lines, because other hinting makes each letter a little wider or narrower.

Lining words up again can also hide an edit. So it is done only where the whole page bears the marks of drift.
"""

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.cell_twins import BLOCK, CELL
from iqa_cli.metrics.spotting.judging import Judgement, judge

REACH = 14
"""The furthest that text may creep, in pixels."""

_LEAST_ROWS = 8
"""Rows of cells: three or four lines of text. Fewer may as well be one edited element."""


def forgiving_drift(x: Array, y: Array, plain: Judgement) -> Array:
    """The scores of the cells once the words are lined up, if text has drifted and that helps; else the plain ones."""
    if plain.scores.max() <= 1 or not _is_widespread(plain.shape_change > 0.35, plain.is_detailed, share=0.02):
        return plain.scores
    luma_x, luma_y = (_whole_cells(kernels.rounded_luma(image)) for image in (x, y))
    offsets = _best_offsets(luma_x, luma_y)
    has_moved = (np.abs(offsets[:: CELL // BLOCK, :: CELL // BLOCK]) > 1) & plain.is_detailed
    if not _is_widespread(has_moved, plain.is_detailed, share=0.06):
        return plain.scores
    if has_moved.sum() > 0.85 * plain.is_detailed.sum():  # Lines would begin where they did. This is a shift.
        return plain.scores

    forward = judge(x, _pulled(y, offsets))
    if np.median(forward.shape_change[has_moved]) < 0.1:  # The same letters in another place: the layout changed.
        return plain.scores
    # Pulling may skip what only the test image has, so the reference is also lined up with that.
    backward = judge(_pulled(x, _best_offsets(luma_y, luma_x)), y)
    aligned = np.maximum(forward.scores, backward.scores)
    return aligned if aligned.max() < plain.scores.max() else plain.scores


def _is_widespread(marked: Array, is_detailed: Array, share: float) -> bool:
    marked = marked & is_detailed
    return bool(marked.sum() >= share * is_detailed.sum() and marked.any(axis=1).sum() >= _LEAST_ROWS)


def _whole_cells(plane: Plane) -> Plane:
    return np.pad(plane, [(0, -side % CELL) for side in plane.shape], "edge")


def _best_offsets(x: Plane, y: Plane) -> Array:
    """For each block of x, how far to the right its surroundings, of about a syllable, are found in y."""
    width = x.shape[1]
    wide = np.pad(y, [(0, 0), (REACH, REACH)], "edge")
    least = np.full([side // BLOCK for side in x.shape], np.iinfo(np.uint16).max, np.uint16)
    offsets = np.zeros(least.shape, np.int8)
    for offset in range(-REACH, REACH + 1):
        distances = kernels.block_distances(x, wide[:, REACH + offset : REACH + offset + width])
        cost = _over_a_syllable(distances // 4) + 7 * abs(offset)  # Where it makes no difference, stay.
        np.putmask(offsets, cost < least, offset)
        np.minimum(least, cost, out=least)
    return offsets


def _over_a_syllable(blocks: Array) -> Array:
    """Sums weighted by 1, 2, 1 down and 1, 2, 3, 2, 1 across."""
    padded = np.pad(blocks, [(1, 1), (2, 2)])
    rows = padded[:-2] + 2 * padded[1:-1] + padded[2:]
    threes = rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]
    return threes[:, :-2] + threes[:, 1:-1] + threes[:, 2:]


def _pulled(image: Array, offsets: Array) -> Array:
    """The image, with each block taken from so many pixels further right."""
    height, width = image.shape[:2]
    block_rows, block_columns = np.nonzero(offsets)
    rows = np.minimum(BLOCK * block_rows[:, None, None] + np.arange(BLOCK)[:, None], height - 1)
    columns = np.minimum(BLOCK * block_columns[:, None, None] + np.arange(BLOCK), width - 1)
    sources = np.clip(columns + offsets[block_rows, block_columns, None, None], 0, width - 1)
    pulled = image.copy()
    pulled[rows, columns] = image[rows, sources]
    return pulled
