"""LaTeX tables to `\\input`, in the style of the booktabs package."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from iqa_cli.reports.cells import Cell, Cells, printable
from iqa_cli.reports.report import Label, Report, Swatches, Table

_ESCAPES = str.maketrans(
    {letter: "\\" + letter for letter in "#$%&_{}"}
    | {letter: "{" + letter + "}" for letter in "[]*"}  # After a row's end, these would be read as its options.
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "`": r"\textasciigrave{}", '"': r"\texttt{\char34}"}
    | {
        "↑": r"$\uparrow$",
        "↓": r"$\downarrow$",
        "→": r"$\rightarrow$",
        "Δ": r"$\Delta$",
        "≥": r"$\geq$",
        "≤": r"$\leq$",
    }
)


def write(report: Report, stream: TextIO) -> None:
    stream.write("% Needs \\usepackage{booktabs}, and xcolor if there are swatches.\n")
    for table in report.tables:
        stream.writelines(line + "\n" for line in _table(table))
        stream.write("\n")
    stream.writelines(f"% {printable(remark)}\n" for remark in report.remarks)


def escape(text: str) -> str:
    r"""Text that LaTeX prints as it is.

    >>> print(escape("50%_a--b.png"))
    50\%\_a-{}-b.png
    """
    return re.sub("-(?=-)", "-{}", printable(text).translate(_ESCAPES))


def _table(table: Table) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{{'l' * len(table.labels)}{'r' * len(table.headings)}}}"
    if table.title:
        yield _row([rf"\multicolumn{{{len(table.labels) + len(table.headings)}}}{{l}}{{{escape(table.title)}}}"])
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
    yield from (r"\bottomrule", r"\end{tabular}")


def _groups(table: Table) -> Iterator[str]:
    spans, rules, end = [], [], len(table.labels)
    for group, members in itertools.groupby(table.headings, lambda heading: heading.group):
        start, end = end + 1, end + len(list(members))
        spans.append(rf"\multicolumn{{{end - start + 1}}}{{c}}{{{escape(group)}}}")
        rules += [rf"\cmidrule(lr){{{start}-{end}}}"] * bool(group)
    yield from (_row([""] * len(table.labels) + spans), " ".join(rules))


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _label(label: Label) -> str:
    if isinstance(label, Swatches):
        return "".join(rf"\textcolor[HTML]{{{colour[1:].upper()}}}{{\rule{{1ex}}{{1ex}}}}" for colour in label.colours)
    return escape(label)


def _cell(cell: Cell) -> str:
    text = re.sub(r"^-(?=[\d$])", "$-$", re.sub("(?<![a-z])inf$", r"$\\infty$", escape(cell.text)))
    text = rf"\textbf{{{text}}}" if cell.best else text
    return rf"\underline{{{text}}}" if cell.missed else text
