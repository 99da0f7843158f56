"""From two images to the score of each cell."""

from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array
from iqa_cli.metrics.spotting import rules
from iqa_cli.metrics.spotting.grid import bounding_block
from iqa_cli.metrics.spotting.measuring import edges_of, measure_cells
from iqa_cli.metrics.spotting.noise import noise_of
from iqa_cli.metrics.spotting.whole_page import blur_score, shift_score

ROUNDING = 2
"""A cell whose samples differ by no more than this is not looked into. It scores a tenth for each level."""

DETAILED = 10
"""A cell whose detail is above this has something like text in it."""


class Judgement(NamedTuple):
    """Maps with a value for each cell: its score, its `shape_change`, and whether the reference has detail there."""

    scores: Array
    shape_change: Array
    is_detailed: Array


def judge(x: Array, y: Array) -> Judgement:
    """Judge two contiguous arrays of H×W×3 bytes as they lie."""
    sums, largest = kernels.cell_differences(x, y)
    scores = np.minimum(largest, ROUNDING).astype(np.float32) / 10
    shape = np.zeros_like(scores)
    if largest.max() <= ROUNDING:
        return Judgement(scores, shape, np.zeros(scores.shape, bool))

    edges = edges_of(x)
    is_detailed = edges.detail > DETAILED
    area = bounding_block(largest > ROUNDING, margin=2)
    changed = largest[area] > ROUNDING
    cells = measure_cells(x, y, edges, area, changed)
    shape[area] = rules.shape_change(cells, sums[area], largest[area])
    ink = rules.ink_change(cells) * changed

    detail_count = int(np.count_nonzero(is_detailed))
    share_differing = np.count_nonzero(largest[is_detailed]) / max(detail_count, 1)

    def over_limit(values: Array, limit: rules.Limit) -> Array:
        return values / limit.at(noise_of(values, is_detailed[area], detail_count, share_differing))

    by_rule = [
        over_limit(shape[area], rules.SHAPE_LIMIT),
        over_limit(ink, rules.INK_LIMIT),
        rules.fill_change(cells) / rules.FILL_LIMIT.at(share_differing) * changed,
        rules.recolouring(cells, share_differing),
    ]
    scores[area] = np.max([scores[area], *by_rule], axis=0)

    sharpness = float(edges.sharpness.sum())
    blur = blur_score(sharpness, sharpness + float(cells.sharpening.sum(dtype=np.float64)))
    of_page = max(blur, shift_score(x, y, sums))
    if of_page > 1:
        np.maximum(scores, of_page * sums / sums.max(), out=scores)
    return Judgement(scores, shape, is_detailed)
