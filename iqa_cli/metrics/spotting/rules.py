"""The four kinds of local change. Each rule gives a value for every cell, and has a limit."""

from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.spotting.grid import binomial_sums, highest_nearby, lowest_nearby, sum_nearby
from iqa_cli.metrics.spotting.measuring import Cells


class Limit(NamedTuple):
    """A limit that is `strict` on a page with no noise, and rises by `slope` times the noise, up to `lenient`."""

    strict: float
    slope: float
    lenient: float

    def at(self, noise: float) -> float:
        return min(self.strict + self.slope * noise, self.lenient)


SHAPE_LIMIT = Limit(strict=0.17, slope=0.95, lenient=0.6)
INK_LIMIT = Limit(strict=0.185, slope=0.5, lenient=0.35)

FILL_LIMIT = Limit(strict=2.3, slope=0.5, lenient=2.8)
"""From the just noticeable ΔE. Its noise is the share of the text that differs: another GPU also shades otherwise."""

RECOLOURING_LIMIT = 3.0

SPECK_SUM, SPECK_PEAK = 600, 50
"""A change counts for less if its differences stay below both of these, as those of a few faint pixels do."""

_LIGHTNESS_PER_LEVEL = 25 / 64


def shape_change(cells: Cells, sums: Array, largest: Array) -> Array:
    """What no small movement explains, as a share of the local contrast: another digit, or a missing comma.

    `sums` and `largest` are those of the differences in each cell.
    """
    share = np.maximum(cells.misfit - 2, 0) / (cells.contrast + 16)
    weight = np.maximum(sum_nearby(sums) / SPECK_SUM, (highest_nearby(largest) / SPECK_PEAK) ** 2)
    return share * np.minimum(weight, 1)


def ink_change(cells: Cells) -> Array:
    """The share of the edges' strength that a channel gained or lost: bold text, another colour, a lost border."""
    x, y = (binomial_sums(np.pad(ink, [(0, 0), (1, 1), (1, 1)])) for ink in (cells.ink_x, cells.ink_y))
    gain = y - x
    # What only moved is a gain in one cell and a loss in the next.
    net_gain = np.maximum(highest_nearby(gain), 0) + np.minimum(lowest_nearby(gain), 0)
    change = np.minimum(np.abs(gain), np.abs(net_gain)).max(axis=0)
    return change / (highest_nearby(np.maximum(x, y).max(axis=0)) + 2400)


def fill_change(cells: Cells) -> Array:
    """The ΔE of an area, such as a button: where it is flat, or where the whole cell of a texture differs alike."""
    mean_squared = (cells.moments[2:5] ** 2).sum(axis=0)
    variance = cells.moments[5:8].sum(axis=0) - mean_squared
    return np.maximum(cells.fill, np.sqrt(mean_squared) * (mean_squared > 9 * variance))


def recolouring(cells: Cells, share_differing: float) -> Array:
    """The same shapes in a slightly different colour, as a share of its limit.

    The difference is then a faint copy of the picture, which no renderer's noise is. So it is fitted to the lightness
    over 3×3 cells, and the fitted part counts where it is far greater than the rest.
    """
    is_text = cells.detail > np.maximum(6, 0.12 * highest_nearby(cells.contrast))
    sums = sum_nearby(cells.moments).reshape(-1, is_text.size).compress(is_text.ravel(), axis=1)
    means = sums / sum_nearby(np.ones_like(cells.detail))[is_text]
    m, mm, d, dd, dm = means[0], means[1], means[2:5], means[5:8], means[8:]
    variance = np.maximum(mm - m * m, 0) + 0.6
    fitted = (dm - d * m) ** 2 / variance
    rest = np.maximum(dd - d * d - fitted, 0)
    to_full_ink = cells.contrast[is_text] * _LIGHTNESS_PER_LEVEL / np.sqrt(variance)

    def score(channels: slice, margin: float) -> Array:
        change, noise = (to_full_ink * np.sqrt(part[channels].sum(axis=0)) for part in (fitted, rest))
        return change / np.maximum(RECOLOURING_LIMIT, (margin + share_differing / 2) * noise)

    scores = np.zeros_like(cells.detail)
    # Heavier strokes look somewhat like darker ink, but not like another hue.
    scores[is_text] = np.maximum(score(slice(0, 3), margin=2.5), score(slice(1, 3), margin=1.8))
    return scores
