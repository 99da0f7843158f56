"""Changes of the whole page, which in any one place would pass for rendering noise."""

import itertools

from iqa_cli import kernels
from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.spotting.rules import SPECK_SUM


def blur_score(sharpness_x: float, sharpness_y: float) -> float:
    """Above 1 if one image has less than half of the other's sharpness. Renderers differ by up to a quarter."""
    floor = 1000  # A nearly blank image has no sharpness to lose.
    return 2 * abs(sharpness_x - sharpness_y) / (max(sharpness_x, sharpness_y) + floor)


def shift_score(x: Array, y: Array, differences: Array) -> float:
    """2 if the whole page moved by a pixel, which is too little to count anywhere else; less if it is very faint."""
    return min(2.0, float(differences.max()) / SPECK_SUM) if _is_shifted(x, y, differences) else 0.0


def _is_shifted(x: Array, y: Array, differences: Array) -> bool:
    """Whether moving all of y by one pixel removes 99% of the difference. `differences` are those of the cells."""
    height, width = x.shape[:2]
    if min(height, width) < 2 * CELL:
        return False

    def left_over(top: int, bottom: int, down: int, across: int) -> int:
        moved = y[top + down : bottom + down, 1 + across : width - 1 + across]
        return int(kernels.cell_differences(x[top:bottom, 1:-1], moved)[0].sum())

    def explaining(moves: list[tuple[int, ...]], top: int, bottom: int) -> list[tuple[int, ...]]:
        in_place = left_over(top, bottom, 0, 0)
        return [move for move in moves if 100 * left_over(top, bottom, *move) < in_place]

    # The rows that differ the most rule out nearly every move, at little cost.
    worst = int(differences.sum(axis=1).argmax()) * CELL
    first, last = min(max(worst, 1), height - 2), min(worst + CELL, height - 1)
    moves = explaining(list(itertools.product((-1, 0, 1), repeat=2)), first, last)
    return bool(moves and explaining(moves, 1, height - 1))
