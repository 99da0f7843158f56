"""Each group's rate–quality curves, one for each image, against those of its anchor."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.stats.bd_rate import LEAST_POINTS, Fault, bd_rates
from iqa_cli.studies.summary.stats.means import means_by
from iqa_cli.wording import count

_REASONS = {
    Fault.TOO_FEW_POINTS: f"its curve has too few points (it takes {LEAST_POINTS} that are distinct and finite)",
    Fault.NO_STEADY_RISE: "its quality does not rise steadily with its size",
    Fault.NO_OVERLAP: "its scores do not overlap those of the anchor",
}
_LITTLE_OVERLAP = 0.25


class RateChanges(NamedTuple):
    """The BD-rates at equal scores in one column.

    Attributes:
        samples: Each image's BD-rate in percent, which is 0 for an anchor.
        findings: What makes a group's BD-rate missing or weak, for each group that has such a thing.
    """

    samples: Samples
    findings: dict[int, list[str]]


class Curves:
    """The rows as points of curves.

    Args:
        anchors: For each group, the one that it is compared with, or −1.
        levels: For each of the groups' rows, a number for its place along the curve. Rows in one place are averaged.
        rates: For each of those rows.
    """

    def __init__(self, groups: Groups, anchors: Array, levels: Array, rates: Array) -> None:
        self.groups = groups
        self.anchors = anchors
        self._rates = rates
        places = groups.cell_of_row * (levels.max(initial=0) + 1) + levels
        _, firsts, self._point_of_row = np.unique(places, return_index=True, return_inverse=True)
        self._cell_of_point = groups.cell_of_row[firsts]
        self._anchor_cells = groups.cells_of(anchors[groups.group_of_cell], groups.image_of_cell)

    def changes(self, qualities: Array) -> RateChanges:
        """The BD-rates, given each row's score such that higher is better. A lossless point is on no curve."""
        is_usable = np.isfinite(qualities) & np.isfinite(self._rates) & (self._rates > 0)
        points, point_count = self._point_of_row[is_usable], len(self._cell_of_point)
        rates, qualities = (means_by(points, each[is_usable], point_count) for each in (self._rates, qualities))
        has_rows = ~np.isnan(rates)
        found = bd_rates(self._cell_of_point[has_rows], rates[has_rows], qualities[has_rows], self._anchor_cells)
        samples = Samples(self.groups, np.arange(len(found.percent)), found.percent)

        flags = {f"no BD-rate, since {reason}": found.fault == fault for fault, reason in _REASONS.items()}
        has_little_overlap = (found.overlap > 0) & (found.overlap < _LITTLE_OVERLAP)
        flags["a weak BD-rate, since the two curves share under a quarter of their scores' range"] = has_little_overlap
        findings: dict[int, list[str]] = {}
        for text, is_flagged in flags.items():
            for group, images in self._by_group(is_flagged):
                findings.setdefault(group, []).append(f"{text}, on {images}")
        return RateChanges(samples, findings)

    def _by_group(self, is_flagged: Array) -> Iterator[tuple[int, str]]:
        """Each group that has flagged cells, and their images in words."""
        cells = np.flatnonzero(is_flagged)
        groups, firsts, counts = np.unique(self.groups.group_of_cell[cells], return_index=True, return_counts=True)
        for group, cell, number in zip(groups.tolist(), cells[firsts], counts.tolist(), strict=True):
            image = self.groups.images[self.groups.image_of_cell[cell]]
            yield group, image if number == 1 else f"{count(number, 'image')}, such as {image}"
