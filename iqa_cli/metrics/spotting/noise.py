"""How much a page's text differs anyway, and the limit that follows from it."""

from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array


class Limit(NamedTuple):
    """A rule's limit: `strict` on a page with no noise, which rises by `slope` times the noise, up to `lenient`."""

    strict: float
    slope: float
    lenient: float

    def at(self, noise: float) -> float:
        return min(self.strict + self.slope * noise, self.lenient)


def noise_of(values: Array, is_changed_detail: Array, detail_count: int) -> float:
    """The level that rendering alone reaches among a rule's values: the eleventh highest in the page's detailed cells.

    Two guards keep an edit from passing itself off as noise. The word around the highest value has no say. And the
    level counts only as far as the bulk of the page bears it out, since another renderer touches all the text, and
    even many edits do not.

    Args:
        is_changed_detail: The cells that have detail and differ.
        detail_count: How many cells of the whole page have detail. Those that do not differ count as 0.
    """
    row, column = np.unravel_index(values.argmax(), values.shape)
    half_word = min(max(detail_count // 30, 2), 12)
    word = np.s_[max(row - 2, 0) : row + 3, max(column - half_word, 0) : column + half_word + 1]
    is_counted = is_changed_detail.copy()
    is_counted[word] = False
    highest_first = np.sort(values[is_counted])[::-1]
    count = max(detail_count - np.count_nonzero(is_changed_detail[word]), 1)

    def at_rank(rank: int) -> float:
        return float(highest_first[rank]) if rank < len(highest_first) else 0.0

    borne_out = 2 * at_rank(count // 4) + 0.2 * len(highest_first) / count
    return min(at_rank(min(10, count // 10)), borne_out)
