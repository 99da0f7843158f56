"""Arrays whose last two axes run over the cells of an image: their neighbourhoods, and blocks of them."""

import numpy as np

from iqa_cli.arrays import Array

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


def binomial_sums(padded: Array) -> Array:
    """The sums of each 3×3 values, weighted by 1, 2, 1 each way. The result lacks the outermost rows and columns."""
    pairs = padded[..., :-1, :] + padded[..., 1:, :]
    rows = pairs[..., :-1, :] + pairs[..., 1:, :]
    pairs = rows[..., :-1] + rows[..., 1:]
    return pairs[..., :-1] + pairs[..., 1:]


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
