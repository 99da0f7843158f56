"""GitHub's Markdown, for a pull-request comment or a job summary: the verdict first, then the tables."""

import bisect
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TextIO

from iqa_cli.reports.cells import Cell, Cells, printable
from iqa_cli.reports.comparison import shown_rows, with_rows
from iqa_cli.reports.ranking import is_checked_with_spot, ranked, worst_first
from iqa_cli.reports.report import Label, Report, Swatches, Table
from iqa_cli.runs.comparison import Comparison

SIZE_LIMIT = 65_000
"""A check stays under so many bytes, which fits a comment on GitHub however it counts characters."""

MOST_PROBLEMS = 50
"""The problems listed above the tables, which still mark every one."""

# What a check that is too long keeps: rows, characters of a name or a sentence, and bytes of notes or of messages.
_MOST_ROWS = 1000
_LONGEST_TEXT = 300
_NOTES_LIMIT = 5000

_SHORTEST_ROW = len("| a | ok | 0 |")

# An underscore between letters or digits cannot start emphasis, so it is left for the source to stay readable.
_MARKUP = re.compile(r"[\\`*\[\]|~$#!]|(?<![^\W_])_|_(?![^\W_])|^[-+]|(?<=\d)[.)](?= )|:(?=//|\w+:)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


class _Document(NamedTuple):
    """The parts of the output in their order. No text is escaped yet.

    Attributes:
        problems: Those that are listed, of `problem_count`.
    """

    headline: str
    caveat: str
    problems: Sequence[str]
    problem_count: int
    tables: Sequence[Table]
    remarks: Sequence[str]
    messages: Sequence[str]

    @classmethod
    def of(cls, report: Report) -> "_Document":
        verdict = iter(report.verdict)
        headline = next(verdict, "")
        problems = list(itertools.islice(verdict, MOST_PROBLEMS))
        problem_count = len(problems) + sum(1 for _ in verdict)
        comparison = report.comparison
        caveat, messages = (comparison.caveat, comparison.messages) if headline and comparison else ("", ())
        return cls(headline, caveat, problems, problem_count, report.tables, report.remarks, messages)

    def lines(self) -> Iterator[str]:
        for position, block in enumerate(self._blocks()):
            if position > 0:
                yield "\n"
            yield from (line + "\n" for line in block)

    def fits(self) -> bool:
        return all(size < SIZE_LIMIT for size in _running_sizes(self.lines()))

    def _blocks(self) -> Iterator[Iterable[str]]:
        if self.headline:
            yield [f"**{escape(self.headline)}**"]
        if self.caveat:
            yield [escape(self.caveat)]
        if self.problems:
            yield _bullets(_with_the_rest_counted(self.problems, self.problem_count))
        yield from map(_table, self.tables)
        if self.remarks:
            yield _bullets(self.remarks)
        for message in self.messages:  # Paragraphs, since a list would look like more problems.
            yield [escape(message)]


def write(report: Report, stream: TextIO) -> None:
    comparison = report.comparison
    document = _of_check(report, comparison) if comparison and comparison.is_a_check else _Document.of(report)
    stream.writelines(document.lines())


def escape(text: str) -> str:
    r"""Text that Markdown shows as it is.

    >>> print(escape("_a|b_k2 <i>.png"))
    \_a\|b_k2 &lt;i&gt;.png
    """
    return _MARKUP.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)


def _of_check(report: Report, comparison: Comparison) -> _Document:
    """The whole report if it fits a comment, and otherwise as many of the worst rows as do."""
    row_count = sum(1 for _ in shown_rows(comparison, report.drawing.failed_only))
    if is_checked_with_spot(comparison) and row_count * _SHORTEST_ROW < SIZE_LIMIT:
        report = with_rows(report, ranked(comparison, shown_rows(comparison, report.drawing.failed_only), row_count))
    whole = _Document.of(report)
    if whole.fits():
        return whole
    worst = worst_first(comparison, shown_rows(comparison, report.drawing.failed_only), _MOST_ROWS)

    def excerpt(length: int) -> _Document:
        part = _Document.of(with_rows(report, worst[:length], with_means=False))
        caveat = f"Rows left out to fit a comment: {row_count - length}. The worst come first; CSV and JSON have all."
        return whole._replace(
            caveat=caveat if length < row_count else "",
            problems=list(map(_shortened, part.problems)),
            tables=list(map(_with_short_labels, part.tables)),
            remarks=_first_notes(whole.remarks),
            messages=_first_notes(whole.messages),
        )

    return excerpt(bisect.bisect(range(1, len(worst) + 1), False, key=lambda length: not excerpt(length).fits()))


def _first_notes(notes: Sequence[str]) -> list[str]:
    short = list(map(_shortened, notes))
    sizes = list(_running_sizes(_bullets(short)))
    return _with_the_rest_counted(short[: bisect.bisect(sizes, _NOTES_LIMIT)], len(notes))


def _with_the_rest_counted(texts: Sequence[str], total: int) -> list[str]:
    return [*texts, f"and {total - len(texts)} more"] if total > len(texts) else list(texts)


def _running_sizes(texts: Iterable[str]) -> Iterator[int]:
    return itertools.accumulate(len(text.encode()) for text in texts)


def _with_short_labels(table: Table) -> Table:
    lines = [line._replace(labels=[_shortened(str(label)) for label in line.labels]) for line in table.lines]
    return table._replace(lines=lines)


def _shortened(text: str) -> str:
    """A long text loses its middle, since a path ends with the file's name and a problem with its reason."""
    text = printable(text)
    half = _LONGEST_TEXT // 2
    return text if len(text) <= _LONGEST_TEXT else f"{text[:half]}…{text[-half:]}"


def _bullets(texts: Iterable[str]) -> list[str]:
    return [f"- {escape(text)}" for text in texts]


def _table(table: Table) -> Iterator[str]:
    if table.title:
        yield f"**{escape(table.title)}**"
        yield ""
    titles = [" ".join(filter(None, [heading.group, heading.title])) for heading in table.headings]
    yield _row(map(escape, [*table.labels, *titles]))
    yield _row([":--"] * len(table.labels) + ["--:"] * len(titles))
    for line, cells in Cells(table):
        yield _row([*map(_label, line.labels), *map(_cell, cells)])


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _label(label: Label) -> str:
    if isinstance(label, Swatches):
        return " ".join(f"`{colour}`" for colour in label.colours)
    return escape(label)


def _cell(cell: Cell) -> str:
    is_number = re.fullmatch(r"[-+.\d]*", cell.text)
    text = cell.text if is_number else escape(cell.text)
    if cell.best:
        text = f"**{text}**"
    return f"❌ {text}" if cell.missed else text
