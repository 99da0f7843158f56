"""Boxes around what changed. SciPy could label the groups, but its import takes longer than a whole check."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.spotting.grid import Block, bounding_block, moved

Box = tuple[int, int, int, int]
"""X, Y, width and height, in pixels."""

GAP = 16
"""Changes with up to so many rows or columns of pixels between them belong together, as the letters of a word do."""


def boxes_around_cells(scores: Array, above: float, x: Array, y: Array) -> list[Box]:
    """A box for each group of cells that score more than `above`, the worst first. x and y are the images."""
    blocks = sorted(groups(scores > above, GAP // CELL), key=lambda block: -scores[block].max())
    return [box_of(_differing_pixels(block, x, y)) for block in blocks]


def groups(marked: Array, gap: int) -> list[Block]:
    """Blocks around all that is marked, cut apart wherever more than `gap` rows or columns are empty.

    >>> marked = np.zeros((9, 9), bool)
    >>> marked[1, 2] = marked[3, 2] = marked[3:5, 6:9] = True
    >>> [box_of(block) for block in groups(marked, gap=2)]
    [(2, 1, 1, 3), (6, 3, 3, 2)]
    """
    found = []
    to_cut = [(slice(0, marked.shape[0]), slice(0, marked.shape[1]))]
    while to_cut:
        block = to_cut.pop()
        within = marked[block]
        parts = [(rows, columns) for rows in _runs(within, gap) for columns in _runs(within[rows].T, gap)]
        if len(parts) == 1:
            found.append(moved(parts[0], block))
        else:
            to_cut += [moved(part, block) for part in reversed(parts)]
    return found


def box_of(block: Block) -> Box:
    rows, columns = block
    return columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start


def _runs(marked: Array, gap: int) -> list[slice]:
    """The stretches of rows that have something marked, with short gaps closed."""
    indices = np.flatnonzero(marked.any(axis=1))
    runs = np.split(indices, np.flatnonzero(np.diff(indices) > gap + 1) + 1)
    return [slice(int(run[0]), int(run[-1]) + 1) for run in runs if run.size]


def _differing_pixels(cells: Block, x: Array, y: Array) -> Block:
    """The least block of pixels that holds every difference in a block of cells, or as near as their patches reach."""
    rows, columns = (slice(max(span.start * CELL - 4, 0), span.stop * CELL + 4) for span in cells)
    differs = x[rows, columns] != y[rows, columns]
    differs = differs[..., 0] | differs[..., 1] | differs[..., 2]
    if not differs.any():  # What was judged here has drifted in from next door.
        differs[:] = True
    return moved(bounding_block(differs), (rows, columns))
