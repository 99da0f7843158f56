"""The maps that metrics bring, each drawn only where its metric is scored. A new one is a line in `METRIC_MAPS`."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images.regions import Region
from iqa_cli.metrics import MetricChoice
from iqa_cli.metrics.butteraugli import butteraugli_map
from iqa_cli.metrics.flip import flip_map
from iqa_cli.metrics.pixelmatch import pixelmatch_map
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.metrics.spot import spot_boxes, spot_map
from iqa_cli.metrics.ssimulacra2 import ssimulacra2_map
from iqa_cli.parallel import strip_slices
from iqa_cli.reports.maps.aligned_pair import AlignedPair
from iqa_cli.reports.maps.heat import KINDS, MapKind, opaque_pairs, share_rows
from iqa_cli.settings.columns import Column

MOST_BOXES = 100


class MetricMap(NamedTuple):
    """A kind of map that a metric brings. It is measured on the whole pair at once, and never in tiles.

    Attributes:
        kind: Its `loss` also takes the metric's options, until `with_options` has given them.
        boxes: From two opaque RGB images and a limit, X, Y, width and height of each change that scores above it,
            the worst first. Only a metric that tells changes apart has it.
        min_side: The least height and width that it can measure.
    """

    kind: MapKind
    boxes: Callable[[Array, Array, float], Sequence[tuple[int, int, int, int]]] | None = None
    min_side: int = 1

    def with_options(self, choice: MetricChoice) -> "MetricMap":
        """The map of a metric as it was chosen. That of `flip:ppd=30` is named `flip-ppd=30`."""
        options = choice.metric.defaults | dict(choice.options)
        words = [f"{name}={value}".removesuffix(".0") for name, value in sorted(choice.options)]
        kind = self.kind._replace(
            name="-".join([self.kind.name, *words]),
            title=", ".join([self.kind.title, *words]),
            loss=partial(self.kind.loss, **options),
        )
        return MetricMap(kind, self.boxes, choice.metric.shortest_side(**options))

    def measure(self, aligned: AlignedPair, limit: float | None = None) -> tuple[Array, list[Region]]:
        """The level of every pixel, and the boxes above a limit, or else above the noise, with the worst first."""
        if not aligned.changed.any():
            return np.zeros(aligned.shape, np.uint8), []
        above = self.kind.noise if limit is None else max(limit, 0)
        loss = np.zeros(aligned.shape, np.float32)
        boxes: list[Region] = []
        for pixels in opaque_pairs(aligned, Region(0, 0, *aligned.shape[::-1])):
            x, y = map(CachedArray, pixels)
            np.maximum(loss, self.kind.loss(x.array, y.array), out=loss)
            if self.boxes:
                found = map(Region._make, self.boxes(x.array, y.array, above)[:MOST_BOXES])
                # A change that shows over both backgrounds is boxed once.
                boxes += [box for box in found if not any(_overlap(box, earlier) for earlier in boxes)]
        boxes.sort(key=lambda box: -loss[box.slices].max())
        if aligned.ignored is not None:
            loss[aligned.ignored] = 0
        return np.vstack([self.kind.levels(loss[rows]) for rows in strip_slices(loss.shape)]), boxes[:MOST_BOXES]


def _ticks(*losses: float) -> dict[float, str]:
    """The labels of a scale that losses can go beyond."""
    return {loss: f"{loss:g}" for loss in losses} | {losses[-1]: f"{losses[-1]:g}+"}


_SPOT = MapKind("spot", "Spot (above 1 is a change)", spot_map, 30, _ticks(0, 1, 3, 10, 30), noise=1)
_SSIMULACRA2 = MapKind("ssimulacra2", "SSIMULACRA 2 (points lost)", ssimulacra2_map, 400, _ticks(0, 10, 50, 150, 400))
_BUTTERAUGLI = MapKind("butteraugli", "Butteraugli (1 is just visible)", butteraugli_map, 16, _ticks(0, 1, 4, 9, 16))
_FLIP = MapKind("flip", "FLIP error", flip_map, 1, {0: "0", 0.05: "0.05", 0.2: "0.2", 0.5: "0.5", 1: "1"})
_PIXELMATCH = MapKind(
    "pixelmatch", "Pixelmatch", pixelmatch_map, 2, {1: "anti-aliasing", 2: "counted"}, noise=1, is_verdict=True
)

METRIC_MAPS = {
    "spot": MetricMap(_SPOT, spot_boxes),
    "ssimulacra2": MetricMap(_SSIMULACRA2),
    "butteraugli": MetricMap(_BUTTERAUGLI),
    "butteraugli3": MetricMap(_BUTTERAUGLI),
    "flip": MetricMap(_FLIP),
    "pixelmatch": MetricMap(_PIXELMATCH),
}
"""By the name of their metric."""

_NAMES = "|".join(kind.name for kind in (*(each.kind for each in METRIC_MAPS.values()), *KINDS))
_FILE_ENDING = re.compile(rf"\.((?:{_NAMES})(?:-\w+=[-+.e\d]+)*)\.png$")


def maps_for(columns: Iterable[Column]) -> list[MetricMap]:
    """The maps of the metrics that are scored, each once: that of `spot`, and the others in the columns' order."""
    choices = [column.choice for column in columns if column.choice.is_built_in]  # A plug-in may have taken a name.
    maps = [METRIC_MAPS[choice.name].with_options(choice) for choice in choices if choice.name in METRIC_MAPS]
    by_name = {each.kind.name: each for each in maps}
    return sorted(by_name.values(), key=lambda each: not each.boxes)


def kinds_for(columns: Iterable[Column]) -> list[MapKind]:
    """Every kind of map that is drawn with these columns, the metrics' own first."""
    return [*(each.kind for each in maps_for(columns)), *KINDS]


def kind_named_in(file_name: str) -> str | None:
    """The name of the kind of map, with whatever options, that a file's name ends in.

    >>> kind_named_in("a.flip.png.pixelmatch-threshold=0.2.png"), kind_named_in("a.png")
    ('pixelmatch-threshold=0.2', None)
    """
    match = _FILE_ENDING.search(file_name)
    return match[1] if match else None


def _overlap(one: Region, other: Region) -> bool:
    return share_rows(one, other) and one.x < other.x + other.width and other.x < one.x + one.width
