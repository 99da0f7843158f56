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
    verdict = iter(report.verdict)
    headline = [f"**{escape(text)}**" for text in itertools.islice(verdict, 1)]
    problems = [f"- {escape(text)}" for text in itertools.islice(verdict, MOST_PROBLEMS)]
    if more := sum(1 for _ in verdict):
        problems.append(f"- and {more} more")
    remarks = [f"- {escape(text)}" for text in report.remarks]
    blocks: list[Iterable[str]] = [headline, problems, *map(_table, report.tables), remarks]
    for position, block in enumerate(filter(None, blocks)):
        stream.write("\n" * bool(position))
        stream.writelines(line + "\n" for line in block)


def escape(text: str) -> str:
    r"""Text that Markdown shows as it is.

    >>> print(escape("_a|b_k2 <i>.png"))
    \_a\|b_k2 &lt;i&gt;.png
    """
    return _MARKUP.sub(r"\\\g<0>", printable(text)).translate(_ENTITIES)


def _table(table: Table) -> Iterator[str]:
    if table.title:
        yield from (f"**{escape(table.title)}**", "")
    titles = [" ".join(filter(None, [heading.group, heading.title])) for heading in table.headings]
    yield _row(map(escape, [*table.labels, *titles]))
    yield _row([":--"] * len(table.labels) + ["--:"] * len(titles))
    for line, cells in Cells(table):
        yield _row([*map(_label, line.labels), *map(_cell, cells)])


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _label(label: Label) -> str:
    return " ".join(f"`{colour}`" for colour in label.colours) if isinstance(label, Swatches) else escape(label)


def _cell(cell: Cell) -> str:
    text = cell.text if re.fullmatch(r"[-+.\d]*", cell.text) else escape(cell.text)
    return "❌ " * cell.missed + (f"**{text}**" if cell.best else text)
