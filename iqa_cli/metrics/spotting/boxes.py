"""Boxes around the cells that changed. SciPy could label them, but its import takes longer than a whole check."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.spotting.grid import Block, bounding_block, highest_nearby, moved

Box = tuple[int, int, int, int]
"""X, Y, width and height, in pixels."""


def boxes_around(scores: Array, above: float, x: Array, y: Array) -> list[Box]:
    """A box for each group of cells that score more than `above`, the worst first. x and y are the images."""
    is_over = scores > above
    if not is_over.any():
        return []
    # Cells that are up to two apart belong together, as the letters of a word do.
    groups = _separate(highest_nearby(is_over), (slice(0, scores.shape[0]), slice(0, scores.shape[1])))
    blocks = [moved(bounding_block(is_over[group]), group) for group in groups]
    blocks.sort(key=lambda block: -scores[block].max())
    return [_around_the_differences(block, x, y) for block in blocks]


def _separate(marked: Array, block: Block) -> list[Block]:
    """Cut a block along its unmarked rows and columns, and then each part again, until none is left to cut."""
    within = marked[block]
    for axis in (0, 1):
        spans = _runs(within.any(axis=1 - axis))
        if spans != [slice(0, within.shape[axis])]:
            whole = slice(0, within.shape[1 - axis])
            parts = [moved((whole, span) if axis else (span, whole), block) for span in spans]
            return [group for part in parts for group in _separate(marked, part)]
    return [block]


def _runs(marked: Array) -> list[slice]:
    """
    >>> _runs(np.array([True, True, False, True]))
    [slice(0, 2, None), slice(3, 4, None)]
    """
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _around_the_differences(block: Block, x: Array, y: Array) -> Box:
    """Shrink a block of cells to the pixels that differ."""
    rows, columns = (slice(span.start * CELL, span.stop * CELL) for span in block)
    differs = x[rows, columns] != y[rows, columns]
    differs = differs[..., 0] | differs[..., 1] | differs[..., 2]
    if not differs.any():  # What was judged here has drifted in from next door.
        differs[:] = True
    rows, columns = moved(bounding_block(differs), (rows, columns))
    return columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start
