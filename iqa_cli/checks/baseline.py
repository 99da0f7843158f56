"""Judging scores against those of an earlier run: `--baseline` and `--tolerance`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from iqa_cli.checks.baseline_matching import match_rows
from iqa_cli.checks.changes import rounding_error
from iqa_cli.checks.earlier_results import EarlierResults
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair
from iqa_cli.scoring.rows import Miss
from iqa_cli.settings.columns import Column, by_column
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.wording import distinguishable

Scores = Mapping[str, float | None]


class Baseline:
    """An earlier run, matched with the pairs of this one.

    Attributes:
        missing: The earlier rows that no pair of this run matches.
    """

    def __init__(self, earlier: EarlierResults, pairs: Sequence[Pair], settings: LayeredSettings) -> None:
        _require_same_columns(earlier, [column.name.lower() for column in settings.columns])
        self.path = earlier.path
        self.warnings = earlier.messages + _changed_settings(earlier, settings.recorded())
        self._columns = settings.columns
        self._tolerances: dict[Column, float] = {}
        for layer in settings.layers:
            self._tolerances |= by_column(layer.limits.tolerance, settings.columns)
        self._matched, self.missing = match_rows(earlier, pairs)

    def scores_of(self, pair: Pair) -> dict[str, float | None] | None:
        """The earlier scores of a pair; None if it is new."""
        if pair not in self._matched:
            return None
        return {column.name: self._matched[pair].scores[column.name.lower()] for column in self._columns}

    def misses(self, scores: Scores, earlier_scores: Scores, allow_new: bool) -> Iterator[Miss]:
        """The scores that have got worse, or that only one side has."""
        for column in self._columns:
            name, tolerance = column.name, self._tolerances.get(column, 0)
            new, old = scores.get(name), earlier_scores[name]
            if old is None:
                if new is not None and not allow_new:
                    yield Miss(name, f"{name} has no score in the baseline")
            elif new is None:
                yield Miss(name, f"{name} has no score, but the baseline's is {old:.6g}")
            elif column.metric.badness(new) > column.metric.badness(old) + tolerance + rounding_error(new, old):
                message = f"{name} {distinguishable(new, old)} is worse than the baseline's {distinguishable(old, new)}"
                if tolerance:
                    message += f" by more than {tolerance:g}"
                yield Miss(name, message)


def _require_same_columns(earlier: EarlierResults, names: Sequence[str]) -> None:
    if lacking := [name for name in names if name not in earlier.columns]:
        cause = f"the baseline has no column {', '.join(lacking)}"
    elif extra := [name for name in earlier.columns if name not in names]:
        cause = f"the baseline has the column {', '.join(extra)}, which this run does not score"
    else:
        return
    raise InputError(
        cause, "give the -m, -c and any --keep that it was made with, or write it anew with -o", subject=earlier.path
    )


def _changed_settings(earlier: EarlierResults, settings: Mapping[str, Any]) -> list[str]:
    """A warning if the baseline records other options than this run has. Its metrics and modes show in its columns."""
    if not earlier.settings:  # A CSV file records none.
        return []
    before = Settings().recorded() | earlier.settings  # An option that is newer than the file had its default.
    changes = [
        f"{name} was {before[name]} and is {value}"
        for name, value in settings.items()
        if name not in ("metrics", "modes") and before.get(name, value) != value
    ]
    return [f"{earlier.path} was made with other settings: {'; '.join(changes)}"] if changes else []
