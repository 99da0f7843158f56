"""A run of many pairs: scoring them in order, and having each row judged."""

import heapq
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING

from iqa_cli.checks.verdicts import Checks, Tally
from iqa_cli.errors import InputError
from iqa_cli.lists.spool import SpooledList
from iqa_cli.pairing import Pair, ranks_of
from iqa_cli.runs.order import in_order, map_by_reference
from iqa_cli.runs.shards import Shard
from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.pair import score_pair
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.columns import Column, require_columns
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.spelling import caseless

if TYPE_CHECKING:
    from iqa_cli.runs.resume import ResumeFile

SortKey = Callable[[Row], tuple[bool, float]]
Scorer = Callable[[Pair, Reference], Row]
NumberedRows = Iterable[tuple[int, Row]]
Progress = Callable[[NumberedRows, int], NumberedRows]


@dataclass
class Comparison:
    """The pairs of a run, how to score and judge them, and the rows so far.

    Attributes:
        pairs: Those of this shard.
        messages: How the settings and the pairs were found.
        fields: The columns of text that the pairs have from patterns, or from a list.
        scorer: What makes the row of a pair, if not plain scoring.
        rows: In the order of the pairs, until they are sorted. They can be read any number of times.
    """

    pairs: Sequence[Pair]
    settings: LayeredSettings
    checks: Checks
    shard: Shard = field(default_factory=Shard)
    messages: Sequence[str] = ()
    fields: Sequence[str] = ()
    scorer: Scorer | None = None
    rows: SpooledList[Row] | list[Row] = field(default_factory=SpooledList)
    is_sorted: bool = False
    tally: Tally = field(default_factory=Tally)

    def __post_init__(self) -> None:
        """Refuse a field that has the name of another column of this run, in any letter case."""
        ours = {"reference", "test", "status", "note", *(caseless(column.name) for column in self.columns)}
        if self.has_exposures:
            ours.add("exposure")
        for name in self.fields:
            if caseless(name) in ours:
                cause = f"{name} cannot be a field or a kept column, since the output has such a column already"
                raise InputError(cause, "give it another name in the pattern, or in the list's header")

    @property
    def columns(self) -> list[Column]:
        return self.settings.columns

    @property
    def has_exposures(self) -> bool:
        return self.settings.common.exposure

    @property
    def is_a_check(self) -> bool:
        """Whether a change to an image could make it fail."""
        return bool(self.checks.thresholds.all or self.checks.baseline)

    @property
    def caveat(self) -> str:
        """What to say beside a verdict, if "ok" means no more than "scored"; otherwise ""."""
        if self.is_a_check:
            return ""
        return "Nothing was checked: no threshold or baseline applies to these images; add --min, --max or --baseline"

    @property
    def warnings(self) -> list[str]:
        """What seems to be wrong with the settings, though they can be used."""
        of_baseline = self.checks.baseline.warnings if self.checks.baseline else []
        return [*self.checks.thresholds.warnings, *self.settings.warnings, *of_baseline]

    def run(
        self, workers: Workers, resume_file: "ResumeFile | None" = None, progress: Progress | None = None
    ) -> Iterator[Row]:
        """Score the pairs that the resume file lacks, and give each row as soon as those before it are done.

        Args:
            progress: Passes the rows on in the order in which they are scored, given their number.
        """
        rows = self._scored_rows(workers, resume_file)
        if progress:
            rows = progress(rows, len(self.pairs))
        for row in in_order(rows):
            yield self._add(self.checks.judge(row))
        if self.shard.is_last:
            for row in self.checks.rows_only_in_baseline():
                yield self._add(row)

    def sort_key(self, name: str) -> SortKey:
        """A key that puts the best score of a column first, or the least exposure or field, and rows with none last."""
        for known in self.fields:
            if caseless(known) == caseless(name):
                return self._field_key(known)
        if name.lower() == "exposure" and self.has_exposures:
            return lambda row: (row.exposure is None, row.exposure or 0)
        column = require_columns(name, self.columns, "--sort")[0]

        def rank(row: Row) -> tuple[bool, float]:
            score = row.scores.get(column.name)
            return (True, 0) if score is None else (False, column.metric.badness(score))

        return rank

    def sort(self, key: SortKey) -> None:
        self.rows = sorted(self.rows, key=key)
        self.is_sorted = True

    def _field_key(self, name: str) -> SortKey:
        ranks = ranks_of(pair.value_of(name) for pair in self.pairs)
        return lambda row: (False, ranks.get(row.pair.value_of(name), len(ranks)))

    def _scored_rows(self, workers: Workers, resume_file: "ResumeFile | None") -> NumberedRows:
        score = partial(_timed, self.scorer or partial(_score, self.settings))
        if resume_file is None:
            return map_by_reference(workers, score, enumerate(self.pairs))
        unscored = ((position, pair) for position, pair in enumerate(self.pairs) if position not in resume_file)
        new_rows = resume_file.recording(map_by_reference(workers, score, unscored))
        return heapq.merge(resume_file.earlier_rows(), new_rows, key=itemgetter(0))

    def _add(self, row: Row) -> Row:
        self.rows.append(row)
        self.tally.add(row)
        return row


def _timed(score: Scorer, pair: Pair, reference: Reference) -> Row:
    start = time.perf_counter()
    row = score(pair, reference)
    return replace(row, seconds=time.perf_counter() - start)


def _score(settings: LayeredSettings, pair: Pair, reference: Reference) -> Row:
    """Not a method, so that a cluster is sent the settings alone and not the whole run."""
    return score_pair(pair, reference, settings.for_pair(pair))
