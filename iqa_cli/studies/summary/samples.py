"""One column's scores as they count: one sample for each image in each group, and the same images for all rivals.

The rules are those of `reports/rival_means.py`, here on whole arrays.
"""

from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.stats.codes import any_by, max_by
from iqa_cli.studies.summary.stats.means import group_means, means_by


class Samples:
    """The samples of all the groups, in the order of their cells.

    Args:
        cell_of_row: The cell of each of the `scores`, which are NaN where there is none.

    Attributes:
        takes_part: For each group, whether it has any score. One that has none costs the others no image.
        is_compared: For each group, whether it has rivals, and the same images as they. If not, it keeps its own.
        is_complete: For each cell, whether every row of it has a score.
        gaps: The images that are left out because some rival has no score for them.
        stand_ins: How many infinite scores were replaced by a finite one.
        dropped: How many rows were left out for want of a finite score, apart from the gaps.
        cells: Each sample's.
        infinities: For each sample, the share of its scores that were ∞, less the share of −∞.
        infinity_counts: For each group, its scores of ∞ less its scores of −∞.
    """

    def __init__(self, groups: Groups, cell_of_row: Array, scores: Array) -> None:
        self._groups = groups
        group, image = groups.group_of_cell[cell_of_row], groups.image_of_cell[cell_of_row]
        is_defined = ~np.isnan(scores)
        cell_count = len(groups.group_of_cell)
        self.takes_part = any_by(group, is_defined, groups.count)
        self.is_complete = any_by(cell_of_row, is_defined, cell_count) & ~any_by(cell_of_row, ~is_defined, cell_count)
        is_shared = self._find_shared_images()
        is_gap = self.is_compared[group] & ~is_shared[image]
        self.gaps = np.unique(image[is_gap & is_defined])

        is_eligible = is_defined & ~is_gap
        counted = self._with_stand_ins(group, image, np.where(is_eligible, scores, np.nan))
        is_counted = ~np.isnan(counted)
        self.stand_ins = int(np.count_nonzero(np.isinf(scores) & np.isfinite(counted)))
        self.dropped = int(np.count_nonzero(self.takes_part[group] & ~is_gap & ~is_counted))

        self.cells = cells = np.flatnonzero(any_by(cell_of_row, is_counted, cell_count))
        signs = np.where(np.isinf(scores), np.sign(scores), 0)
        self.group = groups.group_of_cell[cells]
        self.values = means_by(cell_of_row[is_counted], counted[is_counted], cell_count)[cells]
        self.infinities = means_by(cell_of_row[is_counted], signs[is_counted], cell_count)[cells]
        self.infinity_counts = np.bincount(group[is_counted], signs[is_counted], groups.count)
        self.n, self.mean, self.margin = group_means(self.group, self.values, groups.count)
        self.starts = np.cumsum(self.n) - self.n

    def of(self, group: int) -> slice:
        """Where a group's samples lie."""
        return slice(self.starts[group], self.starts[group] + self.n[group])

    def are_paired(self, groups: Array, others: Array) -> Array:
        """Whether groups have samples of the same images as others, which are then in the same order."""
        contests = self._groups.contest_of_group
        return self.is_compared[groups] & self.is_compared[others] & (contests[groups] == contests[others])

    def _find_shared_images(self) -> Array:
        groups = self._groups
        rivals = np.bincount(groups.contest_of_group, self.takes_part, groups.contest_count)
        holders = np.bincount(groups.image_of_cell, self.is_complete, len(groups.images))
        is_shared = (holders > 1) & (holders == rivals[groups.contest_of_image])
        has_shared_images = any_by(groups.contest_of_image, is_shared, groups.contest_count)
        self.is_compared = self.takes_part & has_shared_images[groups.contest_of_group]
        return is_shared

    def _with_stand_ins(self, group: Array, image: Array, scores: Array) -> Array:
        """The scores with a finite one for each infinite one that has a finite rival, and NaN for those left out."""
        is_finite = np.isfinite(scores)
        if not np.isinf(scores).any():
            return scores
        groups = self._groups
        image_has_finite = any_by(image, is_finite, len(groups.images))[image]
        group_has_finite = any_by(group, is_finite, groups.count)[group]
        contest = groups.contest_of_group[group]
        contest_has_finite = any_by(contest, is_finite, groups.contest_count)[contest]

        counted = scores.copy()
        for sign in (1, -1):
            is_replaced = (sign * scores == np.inf) & image_has_finite & group_has_finite & self.is_compared[group]
            finite = np.where(is_finite, sign * scores, -np.inf)
            reached = np.where(is_replaced, max_by(image, finite, len(groups.images))[image], finite)
            counted[is_replaced] = sign * max_by(group, reached, groups.count)[group[is_replaced]]
        is_left_out = np.where(self.is_compared[group], contest_has_finite & ~image_has_finite, group_has_finite)
        counted[np.isinf(counted) & is_left_out] = np.nan
        return counted


def sizes_text(columns: Sequence[Samples]) -> str:
    """How many images the means are of, such as "n = 24" or "n = 20 to 24"."""
    sizes = np.concatenate([samples.n[samples.n > 0] for samples in columns]).tolist() or [0]
    return f"n = {max(sizes)}" if min(sizes) == max(sizes) else f"n = {min(sizes)} to {max(sizes)}"
