"""The verdict on each row, and on the run as a whole."""

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from iqa_cli.checks.thresholds import Thresholds, misses_of
from iqa_cli.pairing import Pair
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Miss, Row, Status
from iqa_cli.wording import count

if TYPE_CHECKING:
    from iqa_cli.checks.baseline import Baseline

_IS_NEW = "it is not in the baseline"


class Checks(NamedTuple):
    """All that the rows of a run are judged by."""

    thresholds: Thresholds
    baseline: "Baseline | None" = None
    allow_new: bool = False
    allow_missing: bool = False

    def judge(self, row: Row) -> Row:
        """A scored row with its verdict. One that has failed already, or has no scores, stays as it is."""
        if row.status == "unmatched":
            return replace(row, allowed=self.allow_new if row.pair.test else self.allow_missing)
        if row.status != "ok" or not row.scores:
            return row
        # A file that a check compares by its bytes has only the scores of the file.
        thresholds = [each for each in self.thresholds.for_pair(row.pair) if each.column.name in row.scores]
        misses = misses_of(row.scores, thresholds)
        if self.baseline:
            row = replace(row, baseline=self.baseline.scores_of(row.pair))
            if row.baseline is not None:
                misses += self.baseline.misses(row.scores, row.baseline, self.allow_new)
            elif self.allow_new:
                row = replace(row, notes=(Note(_IS_NEW), *row.notes))
            else:
                misses.append(Miss("", _IS_NEW))
        return replace(row, status="failed", misses=tuple(misses)) if misses else row

    def rows_only_in_baseline(self) -> list[Row]:
        if not self.baseline:
            return []
        notes = (Note("it is in the baseline but not in this run"),)
        pairs = [Pair(old.reference, old.test, name=old.test, fields=old.fields) for old in self.baseline.missing]
        return [Row(pair, "unmatched", notes=notes, allowed=self.allow_missing) for pair in pairs]


class Tally:
    """How many rows have each status, and how many of the unmatched ones are allowed."""

    def __init__(self) -> None:
        self.counts: Counter[Status] = Counter()
        self.allowed = 0

    def add(self, row: Row) -> None:
        self.counts[row.status] += 1
        if row.allowed:
            self.allowed += 1

    @property
    def total(self) -> int:
        return self.counts.total()

    @property
    def failures(self) -> int:
        """The rows that missed a check, or that have no partner and are not allowed to."""
        return self.counts["failed"] + self.counts["unmatched"] - self.allowed

    @property
    def exit_code(self) -> int:
        if self.counts["error"]:
            return 2
        return 1 if self.failures else 0

    @property
    def summary(self) -> str:
        """Such as "3 pairs: 2 ok, 1 failed"."""
        words: dict[Status, str] = {"ok": "ok", "failed": "failed", "unmatched": "unmatched", "error": "in error"}
        if self.allowed:
            words["unmatched"] += f" ({self.allowed} allowed)"
        parts = [f"{self.counts[status]} {word}" for status, word in words.items() if self.counts[status]]
        pairs = count(self.total, "pair")
        return f"{pairs}: {', '.join(parts)}" if parts else pairs
