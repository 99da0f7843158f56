"""GitHub's Markdown, for a pull-request comment or a job summary: the verdict first, then the tables."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from iqa_cli.reports.cells import Cell, Cells, printable
from iqa_cli.reports.report import Label, Report, Swatches, Table

MOST_PROBLEMS = 50
"""The problems listed above the tables, which still mark every one."""

# An underscore between letters or digits cannot start emphasis, so it is left for the source to stay readable.
_MARKUP = re.compile(r"[\\`*\[\]|~$#!]|(?<![^\W_])_|_(?![^\W_])|^[-+]|(?<=\d)[.)](?= )|:(?=//|\w+:)")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def write(report: Report, stream: TextIO) -> None:
    comparison = report.comparison
    verdict = list(_verdict(report.verdict, comparison.caveat if comparison else ""))
    blocks: list[Iterable[str]] = [*verdict, *map(_table, report.tables)]
    if report.remarks:
        blocks.append(_bullets(report.remarks))
    if verdict and comparison:  # Paragraphs, since a list would look like more problems.
        blocks += [[escape(message)] for message in comparison.messages]
    for position, block in enumerate(blocks):
        if position > 0:
            stream.write("\n")
        stream.writelines(line + "\n" for line in block)


def escape(text: str) -> str:
    r"""Text that Markdown shows as it is.

    >>> print(escape("_a|b_k2 <i>.png"))
    \_a\|b_k2 &lt;i&gt;.png
    """
    return _MARKUP.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)


def _verdict(verdict: Iterable[str], caveat: str) -> Iterator[list[str]]:
    """A block for the headline, one for any caveat, and one for the problems."""
    texts = iter(verdict)
    headline = next(texts, None)
    if headline is None:
        return
    yield [f"**{escape(headline)}**"]
    if caveat:
        yield [escape(caveat)]
    problems = _bullets(itertools.islice(texts, MOST_PROBLEMS))
    if unlisted := sum(1 for _ in texts):
        problems.append(f"- and {unlisted} more")
    if problems:
        yield problems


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
