"""The maps that metrics bring, each drawn only where its metric is scored. A new one is a line in `METRIC_MAPS`."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images.regions import Region
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.metrics.spot import spot_boxes, spot_map
from iqa_cli.reports.maps.aligned_pair import AlignedPair
from iqa_cli.reports.maps.heat import KINDS, MapKind, opaque_pairs, share_rows
from iqa_cli.settings.columns import Column

MOST_BOXES = 100


class MetricMap(NamedTuple):
    """A kind of map that has its metric's name. It is measured on the whole pair at once, and never in tiles.

    Attributes:
        boxes: From two opaque RGB images and a limit, X, Y, width and height of each change that scores above it,
            the worst first.
    """

    kind: MapKind
    boxes: Callable[[Array, Array, float], Sequence[tuple[int, int, int, int]]]

    def measure(self, aligned: AlignedPair, limit: float | None = None) -> tuple[Array, list[Region]]:
        """The level of every pixel, and the changes above a limit, or else above the noise, with the worst first."""
        if not aligned.changed.any():
            return np.zeros(aligned.shape, np.uint8), []
        above = self.kind.noise if limit is None else max(limit, 0)
        loss = np.zeros(aligned.shape, np.float32)
        boxes: list[Region] = []
        for pixels in opaque_pairs(aligned, Region(0, 0, *aligned.shape[::-1])):
            x, y = map(CachedArray, pixels)
            loss = np.maximum(loss, self.kind.loss(x.array, y.array))
            found = map(Region._make, self.boxes(x.array, y.array, above)[:MOST_BOXES])
            # A change that shows over both backgrounds is boxed once.
            boxes += [box for box in found if not any(_overlap(box, earlier) for earlier in boxes)]
        boxes.sort(key=lambda box: -loss[box.slices].max())
        if aligned.ignored is not None:
            loss[aligned.ignored] = 0
        return self.kind.levels(loss), boxes[:MOST_BOXES]


_SPOT_TICKS: dict[float, str] = {0: "0", 1: "1", 3: "3", 10: "10", 30: "30+"}
METRIC_MAPS = (
    MetricMap(MapKind("spot", "Spot (above 1 is a change)", spot_map, 30, _SPOT_TICKS, noise=1), spot_boxes),
)

EVERY_KIND = (*(each.kind for each in METRIC_MAPS), *KINDS)


def maps_for(columns: Iterable[Column]) -> list[MetricMap]:
    """The maps of the metrics that are scored. A plug-in that has the name of one of them is another metric."""
    names = {column.choice.name for column in columns if column.choice.is_built_in}
    return [each for each in METRIC_MAPS if each.kind.name in names]


def kinds_for(columns: Iterable[Column]) -> list[MapKind]:
    """Every kind of map that is drawn with these columns, the metrics' own first."""
    return [*(each.kind for each in maps_for(columns)), *KINDS]


def _overlap(one: Region, other: Region) -> bool:
    return share_rows(one, other) and one.x < other.x + other.width and other.x < one.x + one.width
