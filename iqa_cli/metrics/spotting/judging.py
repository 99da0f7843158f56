"""From two images to the score of each cell."""

from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array
from iqa_cli.metrics.spotting.grid import bounding_block
from iqa_cli.metrics.spotting.measuring import CONTEXT, DETAILED, measure_cells, texture_of
from iqa_cli.metrics.spotting.rules import cell_scores, shape_change
from iqa_cli.metrics.spotting.whole_page import blur_score, shift_score


class Judgement(NamedTuple):
    """Maps with a value for each cell: its score, its `shape_change`, and whether the reference has detail there."""

    scores: Array
    shape_change: Array
    is_detailed: Array


def judge(x: Array, y: Array) -> Judgement:
    """Judge two arrays of H×W×3 bytes as they lie."""
    differences = kernels.cell_differences(x, y)
    scores, shapes = np.zeros((2, *differences.shape), np.float32)
    if not differences.any():
        return Judgement(scores, shapes, np.zeros(differences.shape, bool))
    page = texture_of(x)
    is_detailed = page.detail > DETAILED
    area = bounding_block(differences > 0, CONTEXT)
    cells = measure_cells(x, y, differences, area)
    scores[area] = cell_scores(cells, int(np.count_nonzero(is_detailed)))
    shapes[area] = shape_change(cells)

    sharpness = float(page.sharpness.sum())
    blur = blur_score(sharpness, sharpness + float(cells.sharpening.sum(dtype=np.float64)))
    of_page = max(blur, shift_score(x, y, differences))
    if of_page > 1:
        np.maximum(scores, of_page * differences / differences.max(), out=scores)
    return Judgement(scores, shapes, is_detailed)
