"""Checking two pictures: the verdict, and where they differ."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from iqa_cli.checks.regression.changed_pixels import boxes_around, changed_pixels
from iqa_cli.checks.regression.defaults import DEFAULT_THRESHOLD, SPOT
from iqa_cli.checks.regression.file_limits import with_file_limits
from iqa_cli.checks.thresholds import Threshold, misses_of
from iqa_cli.images import Picture
from iqa_cli.images.regions import Region
from iqa_cli.metrics.spot import spot_boxes
from iqa_cli.pairing import Pair
from iqa_cli.scoring.file_scores import facts_of, without_file_metrics
from iqa_cli.scoring.outcomes import Outcome
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.scoring.planes import Planes
from iqa_cli.scoring.rows import Miss, Row
from iqa_cli.scoring.sizes import both_sizes, can_be_fitted
from iqa_cli.settings.columns import Column
from iqa_cli.settings.options import Settings
from iqa_cli.wording import count

_MOST_BOXES = 5  # in a message


class Rules(NamedTuple):
    """All that one pair is checked by.

    Attributes:
        strict: Whether any changed pixel fails it, whatever the thresholds.
    """

    settings: Settings
    thresholds: Sequence[Threshold]
    strict: bool

    @property
    def spot_limit(self) -> float:
        limits = (each.value for each in self.thresholds if each.column == SPOT and each.side == "max")
        return next(limits, DEFAULT_THRESHOLD.value)

    @property
    def without_file_limits(self) -> "Rules":
        thresholds = [each for each in self.thresholds if not each.column.metric.is_of_file]
        return Rules(without_file_metrics(self.settings), thresholds, self.strict)


class _SpotFinder:
    """Takes the boxes of `spot` while the work on its score is still cached. The worse background counts."""

    def __init__(self, limit: float) -> None:
        self.boxes: list[Region] = []
        self._limit = self._worst = limit

    def observe(self, x: Planes, y: Planes, outcomes: Mapping[Column, Outcome]) -> None:
        score = outcomes[SPOT].score if SPOT in outcomes else None
        if score is not None and score > self._worst:
            self._worst = score
            self.boxes = [Region(*box) for box in spot_boxes(x.rgb().array, y.rgb().array, self._limit)]


def check_pictures(pair: Pair, x: Picture, y: Picture, rules: Rules) -> Row:
    """The row for the reference x and the test picture y. Its first miss says where they differ.

    Raises:
        InputError: The pictures cannot be compared. It has no subject yet.
    """
    row = _check_likeness(pair, x, y, rules.without_file_limits)
    return with_file_limits(row, facts_of(y), rules.settings, rules.thresholds)


def _check_likeness(pair: Pair, x: Picture, y: Picture, rules: Rules) -> Row:
    settings = rules.settings
    if not can_be_fitted(x.shape, y.shape, None if rules.strict else settings.fit):
        return Row(pair, "failed", misses=(Miss("", both_sizes(x.shape, y.shape)),))

    finder = _SpotFinder(rules.spot_limit)
    scores, notes = score_pictures(x, y, settings, observe=finder.observe)
    misses = misses_of(scores, rules.thresholds)
    boxes = finder.boxes
    if rules.strict and x is not y:
        changed = changed_pixels(x, y, settings)
        if changed.any():
            misses.insert(0, Miss("", f"{count(int(changed.sum()), 'pixel')} changed"))
            boxes = boxes_around(changed)
    elif misses and not boxes:
        boxes = boxes_around(changed_pixels(x, y, settings))

    if misses and boxes:
        misses[0] = misses[0]._replace(message=f"{misses[0].message}, at {_places(boxes, settings)}")
    return Row(pair, "failed" if misses else "ok", scores, notes, misses=tuple(misses))


def _places(boxes: Sequence[Region], settings: Settings) -> str:
    """The first boxes as `--ignore` takes them, which is before cropping and shaving.

    >>> _places([Region(1, 2, 3, 4), Region(5, 6, 7, 8)], Settings(crop=Region(100, 0, 50, 50)))
    '101,2,3,4 and 105,6,7,8'
    """
    places = [str(settings.before_crop(box)) for box in boxes[:_MOST_BOXES]]
    if len(boxes) > _MOST_BOXES:
        places.append(count(len(boxes) - _MOST_BOXES, "more place"))
    return " and ".join(places)
