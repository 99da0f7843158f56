"""The picture of a failed test: the map that the report would open with."""

from collections.abc import Sequence
from typing import NamedTuple

from iqa_cli.checks.thresholds import Threshold
from iqa_cli.images import Picture
from iqa_cli.images.regions import Region
from iqa_cli.settings.options import Settings


class HeatMap(NamedTuple):
    """A PNG file with a box on each change.

    Attributes:
        kind: What it shows, such as "spot" or "de76".
        places: The worst few boxes, as `ignore=` takes them.
    """

    png: bytes
    kind: str
    places: list[Region]

    @classmethod
    def of(cls, x: Picture, y: Picture, settings: Settings, thresholds: Sequence[Threshold]) -> "HeatMap":
        from iqa_cli.reports.maps.aligned_pair import AlignedPair
        from iqa_cli.reports.maps.areas import MOST_AREAS
        from iqa_cli.reports.maps.painting import backdrop, map_png
        from iqa_cli.reports.maps.survey import Survey

        pair = AlignedPair.of(x, y, settings)
        survey = Survey.of(pair, thresholds)
        png = map_png(survey.lead_levels, backdrop(pair), survey.lead, survey.areas)
        return cls(png, survey.lead.name, [pair.before_crop(area) for area in survey.areas[:MOST_AREAS]])
