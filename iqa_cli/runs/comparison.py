"""A run of many pairs: scoring them in order, and judging each row."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from iqa_cli.checks.baseline import Baseline
from iqa_cli.pairing import Pair
from iqa_cli.runs.resume import Journal
from iqa_cli.runs.spool import Spool
from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.rows import Miss, Row, Status
from iqa_cli.settings.columns import Column, require_columns
from iqa_cli.settings.overrides import Plan


@dataclass
class Comparison:
    """The pairs of a run, how to judge them, and the rows so far.

    Attributes:
        shard: Which of how many parts of the whole run this is. The last has the rows that only the baseline has.
        messages: How the settings and the pairs were found.
        rows: In the order of the pairs, or sorted. It can be read any number of times.
    """

    pairs: Sequence[Pair]
    plan: Plan
    baseline: Baseline | None = None
    allow_new: bool = False
    allow_missing: bool = False
    shard: tuple[int, int] = (1, 1)
    messages: Sequence[str] = ()
    rows: Spool[Row] | list[Row] = field(default_factory=Spool)
    counts: Counter[Status] = field(default_factory=Counter)
    forgiven: int = 0

    @property
    def columns(self) -> list[Column]:
        return self.plan.columns

    @property
    def is_a_check(self) -> bool:
        """Whether a change to an image could make it fail."""
        return bool(self.plan.limits or self.baseline)

    @property
    def exit_code(self) -> int:
        if self.counts["error"]:
            return 2
        return int(self.counts["failed"] + self.counts["unmatched"] > self.forgiven)

    @property
    def summary(self) -> str:
        """Such as "3 pairs: 2 ok, 1 failed"."""
        words = {"ok": "ok", "failed": "failed", "unmatched": "unmatched", "error": "in error"}
        if self.forgiven:
            words["unmatched"] += f" ({self.forgiven} allowed)"
        parts = [f"{count} {words[status]}" for status in words for key, count in self.counts.items() if key == status]
        total = self.counts.total()
        return f"{total} pair{'s' * (total != 1)}" + f": {', '.join(parts)}" * bool(parts)

    def run(self, workers: Workers, journal: Journal | None = None) -> Iterator[Row]:
        """Score the pairs that the journal lacks, and give each row as soon as those before it are done."""
        for row in self._scored(workers, journal):
            yield self._add(self._judged(row))
        for old in self.baseline.gone if self.baseline and self.shard[0] == self.shard[1] else ():
            note = "it is in the baseline but not in this run"
            yield self._add(
                Row(Pair(old.reference, old.test, old.test), "unmatched", note=note, forgiven=self.allow_missing)
            )

    def order_by(self, name: str) -> Callable[[Row], tuple[bool, float]]:
        """A key that sorts the best score of a column first, or the shortest exposure, and rows that have none last."""
        if name.lower() == "exposure" and self.plan.settings.exposure:
            return lambda row: (row.exposure is None, row.exposure or 0)
        column = require_columns(name, self.columns, "--sort")[0]

        def rank(row: Row) -> tuple[bool, float]:
            score = row.scores.get(column.name)
            return score is None, 0 if score is None else column.metric.badness(score)

        return rank

    def _scored(self, workers: Workers, journal: Journal | None) -> Iterator[Row]:
        if journal is None:
            yield from workers.map(self.plan.score, self.pairs)
            return
        fresh = workers.map(self.plan.score, [pair for n, pair in enumerate(self.pairs) if n not in journal])
        for position in range(len(self.pairs)):
            if position in journal:
                yield journal.row(position)
            else:
                row = next(fresh)
                journal.record(position, row)
                yield row

    def _judged(self, row: Row) -> Row:
        if row.status == "unmatched":
            return replace(row, forgiven=self.allow_new if row.pair.test else self.allow_missing)
        if row.status == "error":
            return row
        limits = self.plan.rules(row.pair).limits
        misses = [miss for limit in limits if (miss := limit.check(row.scores[limit.column.name]))]
        if self.baseline:
            row = replace(row, before=self.baseline.before(row.pair))
            if row.before is not None:
                misses += self.baseline.misses(row.scores, row.before, self.allow_new)
            elif self.allow_new:
                row = replace(row, note="; ".join(filter(None, ["it is not in the baseline", row.note])))
            else:
                misses.append(Miss("", "it is not in the baseline"))
        return replace(row, status="failed", misses=tuple(misses)) if misses else row

    def _add(self, row: Row) -> Row:
        self.rows.append(row)
        self.counts[row.status] += 1
        self.forgiven += row.forgiven
        return row
