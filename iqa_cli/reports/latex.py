"""LaTeX tables to `\\input`, in the style of the booktabs package."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from iqa_cli.reports.cells import Cell, Cells, printable
from iqa_cli.reports.latex_text import escape
from iqa_cli.reports.report import Label, Report, Swatches, Table

_SWATCHES_PER_LINE = 32  # Thousands in one line would be wider than TeX can measure.


def write(report: Report, stream: TextIO) -> None:
    stream.write("% Needs \\usepackage{booktabs}, and xcolor if there are swatches.\n")
    for table in report.tables:
        stream.writelines(line + "\n" for line in _table(table))
        stream.write("\n")
    stream.writelines(f"% {printable(remark)}\n" for remark in [*report.remarks, report.conclusion] if remark)


def _table(table: Table) -> Iterator[str]:
    alignments = "l" * len(table.labels) + "r" * len(table.headings)
    yield rf"\begin{{tabular}}{{{alignments}}}"
    if table.title:
        yield _row([_multicolumn(len(alignments), "l", table.title)])
    yield r"\toprule"
    if any(heading.group for heading in table.headings):
        yield from _groups(table)
    yield _row(map(escape, [*table.labels, *(heading.title for heading in table.headings)]))
    section = None
    for line, cells in Cells(table):
        if line.section != section:
            yield r"\midrule"
        section = line.section
        yield _row([*map(_label, line.labels), *map(_cell, cells)])
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _groups(table: Table) -> Iterator[str]:
    """The row of the groups' names, and the rules under them."""
    cells = ["" for _ in table.labels]
    rules = []
    first = len(table.labels) + 1
    for group, members in itertools.groupby(table.headings, lambda heading: heading.group):
        span = len(list(members))
        cells.append(_multicolumn(span, "c", group))
        if group:
            rules.append(rf"\cmidrule(lr){{{first}-{first + span - 1}}}")
        first += span
    yield _row(cells)
    yield " ".join(rules)


def _multicolumn(span: int, alignment: str, text: str) -> str:
    return rf"\multicolumn{{{span}}}{{{alignment}}}{{{escape(text)}}}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _label(label: Label) -> str:
    return _swatches(label.colours) if isinstance(label, Swatches) else escape(label)


def _swatches(colours: Sequence[str]) -> str:
    squares = [rf"\textcolor[HTML]{{{colour[1:].upper()}}}{{\rule{{1ex}}{{1ex}}}}" for colour in colours]
    if len(squares) <= _SWATCHES_PER_LINE:
        return "".join(squares)
    starts = range(0, len(squares), _SWATCHES_PER_LINE)
    lines = ["".join(squares[start : start + _SWATCHES_PER_LINE]) for start in starts]
    return r"\begin{tabular}[t]{@{}l@{}}" + "\\\\\n".join(lines) + r"\end{tabular}"


def _cell(cell: Cell) -> str:
    text = re.sub("(?<![a-z])inf$", r"$\\infty$", escape(" ".join(cell.text.split())))
    text = re.sub(r"^-(?=[\d$])", "$-$", text)  # A hyphen is too short for a minus sign.
    if cell.best:
        text = rf"\textbf{{\boldmath {text}}}" if "$" in text else rf"\textbf{{{text}}}"
    if cell.missed:
        text = rf"\underline{{{text}}}"
    return text
