"""Changes of the whole page, which in any one place would pass for rendering noise."""

import itertools

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.spotting.rules import SPECK


def blur_score(sharpness_x: float, sharpness_y: float) -> float:
    """Above 1 if one image has less than half of the other's sharpness. Renderers differ by up to a quarter."""
    floor = 1000  # A nearly blank image has no sharpness to lose.
    return 2 * abs(sharpness_x - sharpness_y) / (max(sharpness_x, sharpness_y) + floor)


def shift_score(x: Array, y: Array, differences: Array) -> float:
    """2 if the whole page moved by a pixel, which is too little to count anywhere else; less if it is very faint."""
    return min(2.0, float(differences.max()) / SPECK) if _is_shifted(x, y, differences) else 0.0


def _is_shifted(x: Array, y: Array, differences: Array) -> bool:
    """Whether y is exactly x, moved as a whole by one pixel. `differences` are those of their cells."""
    height, width = x.shape[:2]
    if min(height, width) < 2 * CELL:
        return False

    def match(top: int, bottom: int, down: int, across: int) -> bool:
        moved = y[top + down : bottom + down, 1 + across : width - 1 + across]
        return np.array_equal(x[top:bottom, 1:-1], moved)

    # The rows that differ the most rule out nearly every move, at little cost.
    worst = int(differences.sum(axis=1).argmax()) * CELL
    first, last = max(worst, 1), min(worst + CELL, height - 1)
    if match(first, last, 0, 0):
        return False
    moves = itertools.product((-1, 0, 1), repeat=2)
    return any(match(first, last, *move) and match(1, height - 1, *move) for move in moves)
