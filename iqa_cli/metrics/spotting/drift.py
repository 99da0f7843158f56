"""Text that creeps along its lines, because other hinting makes each letter a little wider or narrower.

Lining words up again can also hide an edit. So it is done only where the whole page bears the marks of drift.
"""

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import BLOCK, CELL, CREEP
from iqa_cli.metrics.spotting.judging import Judgement, judge


def forgiving_drift(x: Array, y: Array, plain: Judgement) -> Array:
    """The scores of the cells once the words are lined up, if text has drifted and that helps; else the plain ones."""
    if plain.scores.max() <= 1 or x.shape[1] < CREEP:
        return plain.scores
    misfits = (plain.shape_change > 0.35) & plain.is_detailed
    if not _is_widespread(misfits, plain.is_detailed, share=0.02, rows=6):
        return plain.scores
    offsets = _offsets(x, y)
    has_moved = (np.abs(offsets[:: CELL // BLOCK, :: CELL // BLOCK]) > 1) & plain.is_detailed
    if not _is_widespread(has_moved, plain.is_detailed, share=0.06, rows=8):  # Less may be one edited element.
        return plain.scores
    if has_moved.sum() > 0.85 * plain.is_detailed.sum():  # Lines would begin where they did. This is a shift.
        return plain.scores

    forward = judge(x, _pulled(y, offsets))
    if np.median(forward.shape_change[has_moved]) < 0.1:  # The same letters in another place: the layout changed.
        return plain.scores
    if forward.scores.max() >= plain.scores.max():
        return plain.scores
    # Pulling may skip what only the test image has, so the reference is also lined up with that.
    backward = judge(_pulled(x, _offsets(y, x)), y)
    aligned = np.maximum(forward.scores, backward.scores)
    return aligned if aligned.max() < plain.scores.max() else plain.scores


def _is_widespread(marked: Array, is_detailed: Array, share: float, rows: int) -> bool:
    """Whether the marked cells are such a share of the detailed ones, and lie in so many rows."""
    return bool(marked.sum() >= share * is_detailed.sum() and marked.any(axis=1).sum() >= rows)


def _offsets(x: Array, y: Array) -> Array:
    """For each block of x, how far to the right it is found in y."""
    height, width = (side + -side % CELL for side in x.shape[:2])
    rows = range(-1, height + 1)
    luma_x = kernels.mirrored_planes(x, rows, range(-1, width + 1))[0]
    luma_y = kernels.mirrored_planes(y, rows, range(-1 - CREEP, width + 1 + CREEP))[0]
    return kernels.block_offsets(luma_x, luma_y)


def _pulled(image: Array, offsets: Array) -> Array:
    """The image, with each block taken from so many pixels further right."""
    height, width = image.shape[:2]
    block_rows, block_columns = np.nonzero(offsets)
    row_starts = np.minimum(BLOCK * block_rows + np.arange(BLOCK)[:, None], height - 1) * width
    targets = np.minimum(BLOCK * block_columns, width - BLOCK)
    sources = np.clip(targets + offsets[block_rows, block_columns], 0, width - BLOCK)
    pulled = image.copy()
    _block_rows(pulled)[row_starts + targets] = _block_rows(image)[row_starts + sources]
    return pulled


def _block_rows(image: Array) -> Array:
    """A flat view whose item n is the 4 pixels from pixel n on. NumPy copies those far faster than their bytes."""
    return np.ndarray(image.size // 3 - BLOCK + 1, f"V{3 * BLOCK}", image.data, strides=(3,))
