"""Arrays whose last two axes run over the cells of an image: their neighbourhoods, and their pixels."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import CELL

Block = tuple[slice, slice]
"""Some rows and columns of cells."""


def fold_neighbours(fold: np.ufunc, cells: Array) -> Array:
    """Combine each cell with the 8 around it, or as many as there are.

    >>> fold_neighbours(np.add, np.array([[1, 0, 0, 4]])).tolist()
    [[1, 1, 4, 4]]
    """
    rows = cells.copy()
    fold(rows[..., 1:, :], cells[..., :-1, :], out=rows[..., 1:, :])
    fold(rows[..., :-1, :], cells[..., 1:, :], out=rows[..., :-1, :])
    both = rows.copy()
    fold(both[..., 1:], rows[..., :-1], out=both[..., 1:])
    fold(both[..., :-1], rows[..., 1:], out=both[..., :-1])
    return both


def highest_nearby(cells: Array) -> Array:
    return fold_neighbours(np.maximum, cells)


def lowest_nearby(cells: Array) -> Array:
    return fold_neighbours(np.minimum, cells)


def sum_nearby(cells: Array) -> Array:
    return fold_neighbours(np.add, cells)


def bounding_block(marked: Array, margin: int = 0) -> Block:
    """The least block that holds every marked cell, of which there must be one, and a margin where there is room."""
    spans = []
    for axis, side in enumerate(marked.shape):
        indices = np.flatnonzero(marked.any(axis=1 - axis)).tolist()
        spans.append(slice(max(indices[0] - margin, 0), min(indices[-1] + 1 + margin, side)))
    return spans[0], spans[1]


def moved(block: Block, origin: Block) -> Block:
    """A block that was counted from the corner of `origin`, as counted from the image's."""
    rows, columns = (slice(span.start + by.start, span.stop + by.start) for span, by in zip(block, origin, strict=True))
    return rows, columns


def pixels_with_margin(image: Array, block: Block) -> Array:
    """The pixels of a block and of one more cell all round. Beyond its edges, the image is mirrored."""
    inside, beyond = [], []
    for span, side in zip(block, image.shape, strict=False):
        start, stop = (span.start - 1) * CELL, (span.stop + 1) * CELL
        inside.append(slice(max(start, 0), stop))
        beyond.append((max(-start, 0), max(stop - side, 0)))
    return np.pad(image[tuple(inside)], [*beyond, (0, 0)][: image.ndim], "reflect")
