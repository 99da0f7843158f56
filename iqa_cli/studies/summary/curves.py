"""Each group's rate–quality curves, one for each image, against those of its anchor."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.stats.bd_rate import LEAST_POINTS, BdRates, Fault, bd_rates
from iqa_cli.studies.summary.stats.codes import numbered
from iqa_cli.studies.summary.stats.means import means_by
from iqa_cli.wording import count

_FAULTS = {
    Fault.TOO_FEW_POINTS: f"too few points (it takes {LEAST_POINTS} that are distinct and finite)",
    Fault.NO_STEADY_RISE: "no steady rise of quality with size",
    Fault.NO_OVERLAP: "no overlap with the anchor's scores",
}
_LITTLE_OVERLAP = 0.25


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
        self.rates = rates
        self._point_of_row, firsts = numbered([groups.cell_of_row, levels], len(levels))
        self._cell_of_point = groups.cell_of_row[firsts]

    def compare(self, qualities: Array, opponents: Array) -> BdRates:
        """Each cell's curve against that of the same image in its group's opponent. A lossless point is on no curve."""
        groups = self.groups
        is_usable = np.isfinite(qualities) & np.isfinite(self.rates) & (self.rates > 0)
        points, point_count = self._point_of_row[is_usable], len(self._cell_of_point)
        rates, qualities = (means_by(points, each[is_usable], point_count) for each in (self.rates, qualities))
        has_rows = ~np.isnan(rates)
        other_cells = groups.cells_of(opponents[groups.group_of_cell], groups.image_of_cell)
        return bd_rates(self._cell_of_point[has_rows], rates[has_rows], qualities[has_rows], other_cells)


class RateChanges:
    """The BD-rates at equal scores in one column.

    Args:
        qualities: Each row's score, such that higher is better.

    Attributes:
        samples: Each image's BD-rate against the anchor, in percent. An anchor's own is 0.
    """

    def __init__(self, curves: Curves, qualities: Array) -> None:
        self._curves = curves
        self._qualities = qualities
        self._found = curves.compare(qualities, curves.anchors)
        self.samples = Samples(curves.groups, np.arange(len(self._found.percent)), self._found.percent)

    def log_savings(self, opponents: Array) -> Array:
        """For each cell, how much smaller it is than in its group's opponent, on a scale that favours neither."""
        return -np.log1p(self._curves.compare(self._qualities, opponents).percent / 100)

    @cached_property
    def findings(self) -> dict[int, list[str]]:
        """For each group, what it has that makes some BD-rate missing or weak."""
        found, groups = self._found, self._curves.groups
        lacks_points = groups.cells_with(np.isnan(self._qualities + self._curves.rates))
        flags = {f"{text} on {{}}, and so no BD-rate there": found.fault == fault for fault, text in _FAULTS.items()}
        flags["points that are missing, in error or undefined on {}"] = lacks_points & (found.fault == Fault.NONE)
        has_little_overlap = (found.overlap > 0) & (found.overlap < _LITTLE_OVERLAP)
        flags["little overlap with the anchor's scores on {}, and so a weak BD-rate there"] = has_little_overlap
        findings: dict[int, list[str]] = {}
        for text, is_flagged in flags.items():
            for group, images in _images_by_group(groups, is_flagged):
                findings.setdefault(group, []).append(text.format(images))
        return findings


def _images_by_group(groups: Groups, is_flagged: Array) -> Iterator[tuple[int, str]]:
    """Each group that has flagged cells, and their images in words."""
    cells = np.flatnonzero(is_flagged)
    flagged, firsts, counts = np.unique(groups.group_of_cell[cells], return_index=True, return_counts=True)
    for group, cell, number in zip(flagged.tolist(), cells[firsts], counts.tolist(), strict=True):
        image = groups.images[groups.image_of_cell[cell]]
        yield group, image if number == 1 else f"{count(number, 'image')} (such as {image})"
