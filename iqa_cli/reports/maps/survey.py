"""Where a pair changed, and by which map that is known. The report and `--maps` show the same."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from iqa_cli.arrays import Array
from iqa_cli.checks.thresholds import Threshold
from iqa_cli.images.regions import Region
from iqa_cli.reports.maps.aligned_pair import AlignedPair, load_aligned
from iqa_cli.reports.maps.areas import find_areas
from iqa_cli.reports.maps.heat import COLOUR_MAP, KINDS, MapKind, heat_levels
from iqa_cli.reports.maps.metric_maps import MetricMap, maps_for
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.file_scores import without_file_metrics
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row


@dataclass(frozen=True)
class Survey:
    """The maps of a pair and its changes.

    Attributes:
        metric_maps: Those of the scored metrics for which the pair is large enough, by the name of their kind.
        lead: The kind of map in which the areas were looked for.
        areas: The changes, the worst first.
        measured: The levels that are known already, by the name of their kind.
    """

    aligned: AlignedPair
    metric_maps: dict[str, MetricMap]
    lead: MapKind
    areas: list[Region]
    measured: dict[str, Array]

    @classmethod
    def of(cls, aligned: AlignedPair, thresholds: Sequence[Threshold] = (), passed: bool = False) -> "Survey":
        """A metric's own map leads if it finds a change, or if the pair passed. Otherwise the colour map does.

        The maps to try are that of `spot` and those whose metrics have a threshold, or else the first of all.
        """
        scored = maps_for(aligned.settings.columns)
        maps = {each.kind.name: each for each in scored if min(aligned.shape) >= each.min_side}
        checked = [each.kind.name for each in maps_for(threshold.column for threshold in thresholds)]
        limits = {each.column.choice.name: each.value for each in thresholds if each.side == "max"}
        measured = {}
        deciding = [each for name, each in maps.items() if each.boxes or name in checked]
        for each in deciding or list(maps.values())[:1]:
            levels, boxes = each.measure(aligned, limits.get(each.kind.name))
            measured[each.kind.name] = levels
            areas = boxes if each.boxes else find_areas(levels * (levels > each.kind.noise_level))
            if areas or passed:
                return cls(aligned, maps, each.kind, areas, measured)
        measured[COLOUR_MAP.name] = heat_levels(aligned, COLOUR_MAP)
        return cls(aligned, maps, COLOUR_MAP, find_areas(measured[COLOUR_MAP.name]), measured)

    @property
    def kinds(self) -> list[MapKind]:
        return [*(each.kind for each in self.metric_maps.values()), *KINDS]

    @property
    def is_by_metric(self) -> bool:
        """Whether the areas are changes that a metric told from noise, and not merely where a map is strongest."""
        return self.lead.noise > 0

    @property
    def lead_levels(self) -> Array:
        return self.measured[self.lead.name]

    def levels(self, kind: MapKind, within: Region | None = None) -> Array:
        """The levels of one of `kinds`. Outside `within`, they may be left at 0."""
        if kind.name in self.metric_maps and kind.name not in self.measured:
            self.measured[kind.name], _ = self.metric_maps[kind.name].measure(self.aligned)
        if kind.name in self.measured:
            return self.measured[kind.name]
        return heat_levels(self.aligned, kind, within)


def is_fully_scored(row: Row, comparison: Comparison) -> bool:
    """A check gives no more than the scores of the test file to a pair whose pictures it could not compare."""
    return all(column.name in row.scores for column in comparison.settings.for_pair(row.pair).columns)


@contextlib.contextmanager
def load_survey(row: Row, reference: Reference, comparison: Comparison) -> Iterator[Survey]:
    """Read a row's pair again and survey it. Sizes that differ are padded, unless they were fitted to be scored."""
    settings = without_file_metrics(comparison.settings.for_pair(row.pair))
    if not is_fully_scored(row, comparison) or not settings.fit:
        settings = replace(settings, fit="pad")
    with load_aligned(row, reference, settings) as aligned:
        yield Survey.of(aligned, comparison.checks.thresholds.for_pair(row.pair), row.passed)
