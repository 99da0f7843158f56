"""The report of `iqa compare`."""

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from iqa_cli.checks.changes import change_in
from iqa_cli.reports.notes import group_notes
from iqa_cli.reports.report import DrawingOptions, Heading, Line, Record, Reiterable, Report, Table
from iqa_cli.reports.row_labels import RowLabels
from iqa_cli.reports.run_means import RunMeans
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row

PATHS = ("reference", "test")

EXPOSURE = Heading("exposure", "Exposure", "s", decimals=6)


def fields_of(comparison: Comparison) -> list[str]:
    """The columns of the CSV."""
    return [*PATHS, "status", *comparison.fields, *(heading.key for heading in headings_of(comparison)), "note"]


def headings_of(comparison: Comparison) -> list[Heading]:
    headings = [Heading.of(column) for column in comparison.columns]
    return [EXPOSURE, *headings] if comparison.has_exposures else headings


def record_of(row: Row) -> Record:
    """A row of the CSV. Its note gives the misses first."""
    remarks = [miss.message for miss in row.misses]
    if row.note:
        remarks.append(row.note)
    paths = {"reference": row.pair.reference, "test": row.pair.test}
    numbers = {"exposure": row.exposure, **row.scores}
    return {**paths, "status": row.status, **numbers, **dict(row.pair.fields), "note": "; ".join(remarks)}


def values_of(row: Row) -> dict[str, float | None]:
    """A row's numbers by their headings' keys; none if it was not scored."""
    return {**row.scores, EXPOSURE.key: row.exposure} if row.scores else {}


def problems_of(row: Row) -> list[str]:
    """A line for each reason why a row is not "ok"."""
    if row.error:
        is_about_the_reference = row.pair.test and row.pair.test not in (row.error.subject or "")
        return [f"{row.error} (for {row.pair.test})" if is_about_the_reference else str(row.error)]
    if row.status == "unmatched":
        problem = f"{row.path}: {row.note}"
        if row.pair.combination and not row.pair.test:
            problem += f" at {os.path.join(row.pair.group, row.pair.name)}"
        return [f"{problem} (allowed)" if row.allowed else problem]
    return [f"{row.path}: {miss.message}" for miss in row.misses]


def shown_rows(comparison: Comparison, failed_only: bool) -> Iterator[Row]:
    return (row for row in comparison.rows if not (failed_only and row.passed))


def has_verdict(comparison: Comparison) -> bool:
    """Whether there is more to say of a run than its scores."""
    return comparison.is_a_check or comparison.tally.counts["ok"] < comparison.tally.total


def report_of(comparison: Comparison, failed_only: bool = False) -> Report:
    rows = Reiterable(lambda: shown_rows(comparison, failed_only))
    means = RunMeans([] if failed_only else comparison.rows)
    notes = group_notes((row.pair.name, row.note) for row in rows if row.scores and row.notes)
    return Report(
        command="compare",
        fields=fields_of(comparison),
        records=Reiterable(lambda: map(record_of, rows)),
        scores=[column.name for column in comparison.columns],
        tables=_tables(comparison, rows, means),
        settings=comparison.settings.recorded(),
        remarks=means.remarks() + notes,
        verdict=Reiterable(lambda: _verdict(comparison, rows, failed_only)),
        paths=PATHS,
        extra={"fields": comparison.fields} if comparison.fields else {},
        comparison=comparison,
        drawing=DrawingOptions(failed_only=failed_only),
    )


def with_rows(report: Report, rows: Sequence[Row], with_means: bool = True) -> Report:
    """A comparison's report whose tables and problems are those of just these rows, in their order."""
    comparison, failed_only = report.comparison, report.drawing.failed_only
    assert comparison is not None
    means = RunMeans(comparison.rows if with_means and not failed_only else [])
    verdict = Reiterable(lambda: _verdict(comparison, rows, failed_only))
    return replace(report, tables=_tables(comparison, rows, means), verdict=verdict)


def _verdict(comparison: Comparison, rows: Iterable[Row], failed_only: bool) -> Iterator[str]:
    if has_verdict(comparison) or failed_only:
        yield comparison.tally.summary
        for row in rows:
            yield from problems_of(row)
        if failed_only:
            yield from (f"note: {note}" for note in notes_on_passed_rows(comparison))


def notes_on_passed_rows(comparison: Comparison) -> list[str]:
    """What `--failed-only` must not hide with the rows, since a pair may owe its pass to what its note says."""
    return group_notes((row.path, row.note) for row in comparison.rows if row.passed and row.scores and row.notes)


def _tables(comparison: Comparison, rows: Iterable[Row], means: RunMeans) -> list[Table]:
    """The scores with their means, and then how they differ from a baseline's."""
    labels = RowLabels(comparison, with_status=has_verdict(comparison))

    def line(row: Row, values: Record) -> Line:
        return Line(labels.of(row), values, missed=[miss.column for miss in row.misses])

    mean_lines = means.lines(labels.of_mean)
    scores = Reiterable(lambda: itertools.chain((line(row, values_of(row)) for row in rows), mean_lines))
    changes = Reiterable(lambda: (line(row, changes_of(row)) for row in rows if row.baseline is not None))
    tables = []
    if any(rows):
        tables.append(Table(labels.titles, headings_of(comparison), scores))
    if comparison.checks.baseline and any(changes):
        signed = [Heading.of(column)._replace(badness=None, signed=True) for column in comparison.columns]
        tables.append(Table(labels.titles, signed, changes, "Change from the baseline"))
    return tables


def changes_of(row: Row) -> dict[str, float | None]:
    """How far each score has moved from the baseline's; none if the baseline lacks the pair."""
    return {name: change_in(row.scores.get(name), old) for name, old in (row.baseline or {}).items()}
