"""The report of `iqa compare`."""

import itertools
import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from iqa_cli.checks.baseline import rounding
from iqa_cli.reports.report import Heading, Line, Means, Record, Replay, Report, Table
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row

PATHS = ("reference", "test")
MOST_NOTES = 20


def fields_of(comparison: Comparison) -> list[str]:
    exposure = ["exposure"] * comparison.plan.settings.exposure
    return [*PATHS, "status", *exposure, *(column.name for column in comparison.columns), "note"]


def record_of(row: Row) -> Record:
    paths = {"reference": row.pair.reference, "test": row.pair.test}
    return {**paths, "status": row.status, "exposure": row.exposure, **row.scores, "note": row.full_note}


def problems_of(row: Row) -> list[str]:
    """A line for each reason why a row is not "ok"."""
    if row.status == "error":
        is_named = row.path in row.note or not row.pair.test
        return [row.note if is_named else f"{row.note} (for {row.path})"]
    if row.status == "unmatched":
        return [f"{row.path}: {row.note}" + " (allowed)" * row.forgiven]
    return [f"{row.path}: {miss.message}" for miss in row.misses]


def report_of(comparison: Comparison, failed_only: bool = False) -> Report:
    rows = Replay(lambda: (row for row in comparison.rows if not (failed_only and row.passed)))
    labels = _Labels(comparison)
    means = {} if failed_only else _means(comparison.rows)
    headings = [Heading.of(column) for column in comparison.columns]
    if comparison.plan.settings.exposure:
        headings.insert(0, Heading("exposure", "Exposure", "s", 6))
    is_fair = _have_the_same_references(comparison.rows)
    summaries = [
        Line(labels.padded(f"Mean of {group}" if group else "Mean"), mean.values, 1 if group else 2, competes=is_fair)
        for group, mean in means.items()
    ]
    lines = Replay(lambda: itertools.chain((_line(row, labels) for row in rows), summaries))
    changes = Replay(lambda: (_changes(row, labels) for row in rows if row.before is not None))
    tables = [Table(labels.titles, headings, lines)] if any(rows) else []
    if any(changes):
        signed = [Heading.of(column)._replace(badness=None, signed=True) for column in comparison.columns]
        tables.append(Table(labels.titles, signed, changes, "Change from the baseline"))
    left_out = means[""].left_out if means else 0
    remarks = [f"The means leave out infinite and undefined scores: {left_out}."] * bool(left_out) + _notes(rows)
    if len(means) > 1 and not is_fair:
        remarks.insert(0, "The folders' means are not of the same references, so none is marked as the best.")
    headlines = [comparison.summary, *comparison.messages]
    problems = Replay(lambda: (problem for row in rows for problem in problems_of(row)))
    return Report(
        command="compare",
        fields=fields_of(comparison),
        records=Replay(lambda: map(record_of, rows)),
        scores=[column.name for column in comparison.columns],
        tables=tables,
        settings=comparison.plan.recorded(),
        remarks=remarks,
        verdict=Replay(lambda: itertools.chain(headlines, problems)) if has_verdict(comparison) else (),
        paths=PATHS,
        comparison=comparison,
    )


def has_verdict(comparison: Comparison) -> bool:
    """Whether there is more to say of a run than its scores."""
    return comparison.is_a_check or comparison.counts["ok"] < comparison.counts.total()


class _Labels:
    """The least that tells the rows apart: the test's name, its folder among several, its reference, its status."""

    def __init__(self, comparison: Comparison) -> None:
        pairs = comparison.pairs
        self._folders = len({pair.group for pair in pairs}) > 1
        self._statuses = has_verdict(comparison)
        tests = Counter(pair.test for pair in pairs if pair.test and not pair.group)
        self._references = max(tests.values(), default=0) > 1
        self.titles = ["Reference"] * self._references + ["Image"] + ["Status"] * self._statuses

    def of(self, row: Row) -> list[str]:
        name = os.path.join(row.pair.group, row.pair.name) if self._folders else row.pair.name
        return [row.pair.reference] * self._references + [name] + [row.status] * self._statuses

    def padded(self, label: str) -> list[str]:
        return [label] + [""] * (len(self.titles) - 1)


def _line(row: Row, labels: _Labels) -> Line:
    values = row.scores | {"exposure": row.exposure} if row.scores else {}
    return Line(labels.of(row), values, missed=[miss.column for miss in row.misses])


def _changes(row: Row, labels: _Labels) -> Line:
    def change(new: float | None, old: float | None) -> float | None:
        if new is None or old is None:
            return None
        return 0.0 if math.isclose(new, old, rel_tol=0, abs_tol=rounding(old)) else new - old

    values = {name: change(row.scores.get(name), old) for name, old in (row.before or {}).items()}
    return _line(row, labels)._replace(values=values)


def _means(rows: Iterable[Row]) -> dict[str, Means]:
    """Those of each test folder, if there are several, and then under "" those of all rows, if there are several."""
    by_group, overall, count = defaultdict[str, Means](Means), Means(), 0
    for row in rows:
        if row.scores:
            count += 1
            overall.add(row.scores)
            by_group[row.pair.group].add(row.scores)
    folders = {group: means for group, means in by_group.items() if group and len(by_group) > 1}
    return folders | {"": overall} if count > 1 else {}


def _have_the_same_references(rows: Iterable[Row]) -> bool:
    """Whether every test folder was scored against the same references, equally often."""
    fingerprints = Counter[str]()
    for row in rows:
        fingerprints[row.pair.group] += hash(row.pair.reference) if row.scores else 0
    return len(set(fingerprints.values())) == 1


def _notes(rows: Iterable[Row]) -> list[str]:
    """The notes on scores, each once, with the images that it concerns."""
    counts, first = Counter[str](), dict[str, str]()
    for row in rows:
        if row.note and row.scores:
            counts[row.note] += 1
            first.setdefault(row.note, row.pair.name)

    def sentences() -> Iterator[str]:
        for note, count in itertools.islice(counts.items(), MOST_NOTES):
            yield f"{first[note]}{f' and {count - 1} more' * (count > 1)}: {note}"
        if len(counts) > MOST_NOTES:
            yield f"CSV and JSON have {len(counts) - MOST_NOTES} more notes."

    return list(sentences())
