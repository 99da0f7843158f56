"""Arrays of codes, in which equal numbers stand for one group, image or value."""

from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array


def numbered(columns: Sequence[Array], length: int) -> tuple[Array, Array]:
    """Number the combinations of some columns' codes in order. Give each row's number, and each number's first row.

    >>> numbered([np.array([1, 0, 1]), np.array([5, 5, 5])], 3)
    (array([1, 0, 1]), array([1, 0]))
    """
    numbers, firsts = np.zeros(length, np.intp), np.zeros(min(length, 1), np.intp)
    for codes in columns:
        combined = numbers * (codes.max(initial=0) + 1) + codes
        _, firsts, numbers = np.unique(combined, return_index=True, return_inverse=True)
    return numbers, firsts


def any_by(codes: Array, flags: Array, count: int) -> Array:
    """For each code, whether any of its rows is flagged."""
    return np.bincount(codes[flags], minlength=count) > 0


def max_by(codes: Array, values: Array, count: int) -> Array:
    greatest = np.full(count, -np.inf)
    np.maximum.at(greatest, codes, values)
    return greatest
