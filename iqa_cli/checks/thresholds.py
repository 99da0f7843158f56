"""Judging a score against `--min` and `--max`, and finding the thresholds of each pair."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.metrics import require_built_in
from iqa_cli.pairing import Pair
from iqa_cli.scoring.rows import Miss
from iqa_cli.settings.columns import Column, by_column, covered_by, require_columns
from iqa_cli.settings.layers import Layer
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import LayeredSettings, SettingsGroup
from iqa_cli.wording import distinguishable

Side = Literal["min", "max"]


class Threshold(NamedTuple):
    """The least or the greatest score that a column may have."""

    column: Column
    side: Side
    value: float

    def judge(self, score: float | None) -> Miss | None:
        """The miss, or None if the score passes. One exactly at the threshold passes, and an undefined one does not."""
        name = self.column.name
        if score is None:
            return Miss(name, f"{name} is undefined, so it misses {self}")
        if self.side == "min" and score < self.value:
            return Miss(name, f"{name} {distinguishable(score, self.value)} is below {self}")
        if self.side == "max" and score > self.value:
            return Miss(name, f"{name} {distinguishable(score, self.value)} is above {self}")
        return None

    def __str__(self) -> str:
        return f"the {'minimum' if self.side == 'min' else 'maximum'} {self.value:.12g}"

    @property
    def warning(self) -> str:
        """What to say if the threshold stops good scores and lets bad ones through; otherwise ""."""
        metric = self.column.metric
        right_side = {"higher": "min", "lower": "max"}.get(metric.better, self.side)
        if self.side == right_side:
            return ""
        cause = f"--{self.side} points the wrong way for {metric.name}, where {metric.better} is better"
        return f"{cause}; use --{right_side}"


class Thresholds:
    """The thresholds of every pair of a run. Any that could never apply, or never be met, is refused at once.

    Args:
        default: The threshold of each pair that has no other on its likeness. Its column must be scored for all.

    Attributes:
        all: Every threshold that some pair has.
    """

    def __init__(self, settings: LayeredSettings, default: Threshold | None = None) -> None:
        self._settings = settings
        self._by_group: dict[SettingsGroup, list[Threshold]] = {}
        for group in settings.groups:
            for override in group.overrides:
                _require_scored(override, group.settings.columns)
            _require_checks_kept(group, settings.common.columns)
            own = _thresholds_of(group)
            needs_default = all(threshold.column.metric.is_of_file for threshold in own)
            self._by_group[group] = [default, *own] if default and needs_default else own
        for layer in settings.layers:
            # An override that matches no image is in no group, so `settings.columns` may lack its columns.
            own_columns = settings.with_only(layer).columns if layer.is_override else ()
            _require_scored(layer, [*settings.columns, *own_columns])
        self.all = list(dict.fromkeys(each for thresholds in self._by_group.values() for each in thresholds))
        if default and any(threshold is default for threshold in self.all):
            require_built_in(default.column.choice.name)

    def for_pair(self, pair: Pair) -> list[Threshold]:
        return self._by_group[self._settings.group_of(pair)]

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(threshold.warning for threshold in self.all if threshold.warning))


def misses_of(scores: Mapping[str, float | None], thresholds: Sequence[Threshold]) -> list[Miss]:
    """The thresholds that some scores miss."""
    verdicts = (threshold.judge(scores[threshold.column.name]) for threshold in thresholds)
    return [miss for miss in verdicts if miss]


def _thresholds_of(group: SettingsGroup) -> list[Threshold]:
    """Later layers replace earlier ones column by column."""
    columns = group.settings.columns
    least: dict[Column, float] = {}
    greatest: dict[Column, float] = {}
    for layer in group.layers:
        least |= by_column(layer.limits.min, columns)
        greatest |= by_column(layer.limits.max, columns)
    least = _only_meant(least, [layer.limits.min for layer in group.layers], group.chosen)
    greatest = _only_meant(greatest, [layer.limits.max for layer in group.layers], group.chosen)
    thresholds = []
    for column in columns:
        if least.get(column, -math.inf) > greatest.get(column, math.inf):
            raise InputError(f"the minimum of {column.name} is above its maximum, so nothing can pass", "correct one")
        if column in least:
            thresholds.append(Threshold(column, "min", least[column]))
        if column in greatest:
            thresholds.append(Threshold(column, "max", greatest[column]))
    return thresholds


def _only_meant(
    values: Mapping[Column, float], limits: Sequence[Mapping[str, float]], chosen: Settings
) -> dict[Column, float]:
    """A metric's bare name stands for the chosen modes and channels, not for those that other thresholds bring in."""
    names = {name.strip().lower() for numbers in limits for name in numbers}

    def is_meant(column: Column) -> bool:
        if not column.mode or column.name.lower() in names:
            return True
        return column.mode in chosen.modes and (chosen.per_channel or not column.channel)

    return {column: value for column, value in values.items() if is_meant(column)}


def _require_scored(layer: Layer, columns: Sequence[Column]) -> None:
    for key, numbers in vars(layer.limits).items():
        for name in numbers:
            try:
                require_columns(name, columns, layer.where(key))
            except InputError as error:
                if not layer.is_from_file:
                    raise
                raise InputError(error.problem.or_else("--no-config sets the file aside")) from None


def _require_checks_kept(group: SettingsGroup, common_columns: Sequence[Column]) -> None:
    """Refuse overrides that stop scoring a column which has a threshold, since that check would vanish unseen.

    Overrides that have thresholds of their own may drop those of the settings file, but never those of the flags.
    """
    has_own_thresholds = any(override.limits.min or override.limits.max for override in group.overrides)
    for layer in group.layers:
        if layer.is_override or (layer.is_from_file and has_own_thresholds):
            continue
        for side, numbers in (("min", layer.limits.min), ("max", layer.limits.max)):
            for name in numbers:
                if covered_by(name, common_columns) and not covered_by(name, group.settings.columns):
                    cause = f"{name} is not being scored for {group.overrides[-1].glob}, so its check would vanish"
                    remedy = "score it there"
                    if layer.is_from_file:
                        remedy += ", or give that override thresholds of its own"
                    raise InputError(cause, remedy, subject=layer.where(side))
