"""How much a page's text differs anyway."""

import numpy as np

from iqa_cli.arrays import Array


def noise_of(values: Array, is_detailed: Array, detail_count: int, share_differing: float) -> float:
    """The level that rendering alone reaches among a rule's values: the eleventh highest in the page's detailed cells.

    Three guards keep an edit from passing itself off as noise. The word around the highest value has no say. The level
    counts only as far as the bulk of the page bears it out, since another renderer touches all the text, and even many
    edits do not. And a page with little text cannot prove a high level.

    Args:
        values: Those of the cells in some area. Everywhere else they are 0.
        is_detailed: Which of those cells have detail.
        detail_count: How many cells of the whole page have detail.
        share_differing: The share of them in which any sample differs, however little.
    """
    row, column = (int(index) for index in np.unravel_index(values.argmax(), values.shape))
    half_word = min(max(detail_count // 30, 2), 12)
    word = np.s_[max(row - 2, 0) : row + 3, max(column - half_word, 0) : column + half_word + 1]
    is_counted = is_detailed & (values > 0)
    count = detail_count - int(np.count_nonzero(is_counted[word]))
    is_counted[word] = False
    highest_first = np.sort(values[is_counted])[::-1]

    def at_rank(rank: int) -> float:
        return float(highest_first[rank]) if rank < len(highest_first) else 0.0

    borne_out = 2 * at_rank(count // 4) + 0.2 * share_differing
    believable = 0.22 + count / 1000
    least = min(share_differing / 2, 0.03)  # Only a page that is otherwise identical has no noise at all.
    return least + min(at_rank(min(10, count // 10)), borne_out, believable)
