"""The four kinds of local change. Each rule gives a score for every cell, where above 1 is a change."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.spotting.grid import highest_nearby, lowest_nearby, sum_nearby
from iqa_cli.metrics.spotting.measuring import DETAILED, Cells
from iqa_cli.metrics.spotting.noise import Limit, noise_of

SHAPE_LIMIT = Limit(strict=0.2, slope=1, lenient=0.6)
INK_LIMIT = Limit(strict=0.2, slope=0.5, lenient=0.35)

FILL_LIMIT = 2.3
"""The just noticeable difference, as ΔE."""

RECOLOURING_LIMIT = 3.0

SPECK = 450
"""A sum of differences, over three channels, below which a change counts for less: one pixel that is off by 150."""

_LIGHTNESS_PER_LEVEL = 25 / 64


def cell_scores(cells: Cells, detail_count: int) -> Array:
    """The highest of the rules' scores in each changed cell, and 0 in the others."""
    is_changed = cells.difference > 0
    is_changed_detail = is_changed & (cells.detail > DETAILED)

    def over_limit(values: Array, limit: Limit) -> Array:
        values = values * is_changed
        return values / limit.at(noise_of(values, is_changed_detail, detail_count))

    scores = [
        over_limit(shape_change(cells), SHAPE_LIMIT),
        over_limit(ink_change(cells), INK_LIMIT),
        cells.fill / FILL_LIMIT,
        recolouring(cells),
    ]
    return np.max(scores, axis=0) * is_changed


def shape_change(cells: Cells) -> Array:
    """What no small movement explains, as a share of the local contrast: another digit, or a missing comma."""
    share = np.maximum(cells.misfit - 2, 0) / (cells.contrast + 16)
    return share * np.minimum(sum_nearby(cells.difference) / SPECK, 1)


def ink_change(cells: Cells) -> Array:
    """The share of the edges' strength that a channel gained or lost: bold text, another colour, a lost border."""
    x, y = (_smoothed(ink) for ink in (cells.ink_x, cells.ink_y))
    gain = y - x
    # What only moved is a gain in one cell and a loss in the next.
    net_gain = np.maximum(highest_nearby(gain), 0) + np.minimum(lowest_nearby(gain), 0)
    change = np.minimum(np.abs(gain), np.abs(net_gain)).max(axis=0)
    return change / (highest_nearby(np.maximum(x, y).max(axis=0)) + 600)


def recolouring(cells: Cells) -> Array:
    """The same shapes in a slightly different colour.

    The difference is then a faint copy of the picture, which no renderer's noise is. So it is fitted to the lightness
    over 3×3 cells, and the fitted part counts where it is far greater than the rest.
    """
    is_text = cells.detail > np.maximum(6, 0.12 * highest_nearby(cells.contrast))
    means = sum_nearby(cells.moments)[:, is_text] / sum_nearby(np.ones_like(cells.detail))[is_text]
    m, mm, d, dd, dm = means[0], means[1], means[2:5], means[5:8], means[8:]
    variance = np.maximum(mm - m * m, 0) + 0.6
    fitted = (dm - d * m) ** 2 / variance
    rest = np.maximum(dd - d * d - fitted, 0)
    to_full_ink = cells.contrast[is_text] * _LIGHTNESS_PER_LEVEL / np.sqrt(variance)

    def score(channels: slice, margin: float) -> Array:
        change, noise = (to_full_ink * np.sqrt(part[channels].sum(axis=0)) for part in (fitted, rest))
        return change / np.maximum(RECOLOURING_LIMIT, margin * noise)

    scores = np.zeros_like(cells.detail)
    # Heavier strokes look somewhat like darker ink, but not like another hue.
    scores[is_text] = np.maximum(score(slice(0, 3), margin=2.6), score(slice(1, 3), margin=1.8))
    return scores


def _smoothed(cells: Array) -> Array:
    """Weighted by 1, 2, 1 each way, so that an edge that moves into the next cell changes little."""
    padded = np.pad(cells, [(0, 0), (1, 1), (1, 1)])
    rows = padded[:, :-2] + 2 * padded[:, 1:-1] + padded[:, 2:]
    return (rows[..., :-2] + 2 * rows[..., 1:-1] + rows[..., 2:]) / 4
