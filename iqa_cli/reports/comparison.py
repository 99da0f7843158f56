"""The report of `iqa compare`."""

import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from iqa_cli.checks.changes import change_in
from iqa_cli.reports.means import Means
from iqa_cli.reports.notes import group_notes
from iqa_cli.reports.report import Heading, Line, Record, Reiterable, Report, Table
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row

PATHS = ("reference", "test")

EXPOSURE = Heading("exposure", "Exposure", "s", decimals=6)

_FOLDER_MEANS_SECTION = 1
_OVERALL_MEAN_SECTION = 2


def fields_of(comparison: Comparison) -> list[str]:
    """The columns of the CSV."""
    return [*PATHS, "status", *(heading.key for heading in headings_of(comparison)), "note"]


def headings_of(comparison: Comparison) -> list[Heading]:
    headings = [Heading.of(column) for column in comparison.columns]
    return [EXPOSURE, *headings] if comparison.has_exposures else headings


def record_of(row: Row) -> Record:
    """A row of the CSV. Its note gives the misses first."""
    remarks = [miss.message for miss in row.misses]
    if row.note:
        remarks.append(row.note)
    paths = {"reference": row.pair.reference, "test": row.pair.test}
    return {**paths, "status": row.status, "exposure": row.exposure, **row.scores, "note": "; ".join(remarks)}


def values_of(row: Row) -> dict[str, float | None]:
    """A row's numbers by their headings' keys; none if it was not scored."""
    return {**row.scores, EXPOSURE.key: row.exposure} if row.scores else {}


def problems_of(row: Row) -> list[str]:
    """A line for each reason why a row is not "ok"."""
    if row.error:
        is_about_the_reference = row.pair.test and row.pair.test not in (row.error.subject or "")
        return [f"{row.error} (for {row.pair.test})" if is_about_the_reference else str(row.error)]
    if row.status == "unmatched":
        return [f"{row.path}: {row.note} (allowed)" if row.allowed else f"{row.path}: {row.note}"]
    return [f"{row.path}: {miss.message}" for miss in row.misses]


def shown_rows(comparison: Comparison, failed_only: bool) -> Iterator[Row]:
    return (row for row in comparison.rows if not (failed_only and row.passed))


def has_verdict(comparison: Comparison) -> bool:
    """Whether there is more to say of a run than its scores."""
    return comparison.is_a_check or comparison.tally.counts["ok"] < comparison.tally.total


def report_of(comparison: Comparison, failed_only: bool = False) -> Report:
    rows = Reiterable(lambda: shown_rows(comparison, failed_only))
    means = _RunMeans([] if failed_only else comparison.rows)
    notes = group_notes((row.pair.name, row.note) for row in rows if row.scores and row.notes)
    return Report(
        command="compare",
        fields=fields_of(comparison),
        records=Reiterable(lambda: map(record_of, rows)),
        scores=[column.name for column in comparison.columns],
        tables=_tables(comparison, rows, means),
        settings=comparison.settings.recorded(),
        remarks=means.remarks() + notes,
        verdict=Reiterable(lambda: _verdict(comparison, rows)),
        paths=PATHS,
        comparison=comparison,
    )


def _verdict(comparison: Comparison, rows: Iterable[Row]) -> Iterator[str]:
    if has_verdict(comparison):
        yield comparison.tally.summary
        yield from comparison.messages
        for row in rows:
            yield from problems_of(row)


class _Labels:
    """The least that tells the rows apart: the test's name, its folder among several, its reference, its status."""

    def __init__(self, comparison: Comparison) -> None:
        uses = Counter(pair.test for pair in comparison.pairs if pair.test and not pair.group)
        self._with_reference = max(uses.values(), default=0) > 1
        self._with_folder = len({pair.group for pair in comparison.pairs}) > 1
        self._with_status = has_verdict(comparison)
        self.titles = self._those_shown("Reference", "Image", "Status")

    def of(self, row: Row) -> list[str]:
        name = os.path.join(row.pair.group, row.pair.name) if self._with_folder else row.pair.name
        return self._those_shown(row.pair.reference, name, row.status)

    def padded(self, label: str) -> list[str]:
        return [label] + [""] * (len(self.titles) - 1)

    def _those_shown(self, reference: str, name: str, status: str) -> list[str]:
        labels = [reference, name] if self._with_reference else [name]
        return [*labels, status] if self._with_status else labels


class _RunMeans:
    """The means of each test folder if there are several, and of all the rows if there are several."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._overall = Means()
        self._scored_rows = 0
        by_group: dict[str, Means] = defaultdict(Means)
        fingerprints: dict[str, int] = {}  # For each group, a sum over its references that does not depend on order.
        for row in rows:
            fingerprints.setdefault(row.pair.group, 0)
            if row.scores:
                self._scored_rows += 1
                self._overall.add(row.scores)
                by_group[row.pair.group].add(row.scores)
                fingerprints[row.pair.group] += hash(row.pair.reference)
        self._by_folder = {group: means for group, means in by_group.items() if group} if len(by_group) > 1 else {}
        self._have_same_references = len(set(fingerprints.values())) == 1

    def lines(self, labels: _Labels) -> list[Line]:
        def line(label: str, means: Means, section: int) -> Line:
            return Line(labels.padded(label), means.values, section, competes=self._have_same_references)

        lines = [line(f"Mean of {folder}", means, _FOLDER_MEANS_SECTION) for folder, means in self._by_folder.items()]
        if self._scored_rows > 1:
            lines.append(line("Mean", self._overall, _OVERALL_MEAN_SECTION))
        return lines

    def remarks(self) -> list[str]:
        remarks = []
        if self._by_folder and not self._have_same_references:
            remarks.append("The folders' means are not of the same references, so none is marked as the best.")
        if self._overall.left_out:
            remarks.append(f"The means leave out infinite and undefined scores: {self._overall.left_out}.")
        return remarks


def _tables(comparison: Comparison, rows: Iterable[Row], means: _RunMeans) -> list[Table]:
    """The scores with their means, and then how they differ from a baseline's."""
    labels = _Labels(comparison)

    def line(row: Row, values: Record) -> Line:
        return Line(labels.of(row), values, missed=[miss.column for miss in row.misses])

    scores = Reiterable(lambda: itertools.chain((line(row, values_of(row)) for row in rows), means.lines(labels)))
    changes = Reiterable(lambda: (line(row, changes_of(row)) for row in rows if row.baseline is not None))
    tables = []
    if any(rows):
        tables.append(Table(labels.titles, headings_of(comparison), scores))
    if any(changes):
        signed = [Heading.of(column)._replace(badness=None, signed=True) for column in comparison.columns]
        tables.append(Table(labels.titles, signed, changes, "Change from the baseline"))
    return tables


def changes_of(row: Row) -> dict[str, float | None]:
    """How far each score has moved from the baseline's; none if the baseline lacks the pair."""
    return {name: change_in(row.scores.get(name), old) for name, old in (row.baseline or {}).items()}
