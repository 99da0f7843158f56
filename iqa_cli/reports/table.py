"""Tables for the terminal, ruled like those in papers. Labels fold and tables split, but no number is ever cut.

The layout is our own because rich's takes longer to import than a small pair takes to score, and seconds to set
ten thousand lines.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from iqa_cli.reports.cells import Cell, Cells, printable
from iqa_cli.reports.report import Label, Report, Swatches, Table
from iqa_cli.reports.terminal import SWATCH_WIDTH, Terminal, cell_width, folded

GAP = "  "
NARROWEST_LABEL = 12
ROOMY_LABELS = 40
"""The columns that labels keep, if they need them, before any more numbers join a table."""

LEGEND = {"*": "* best", "!": "! missed a check", "±": "± 95% interval of the mean"}
_MARK_STYLES = {"*": "green", "!": "red", " ": ""}

Columns = list[int]
"""Some of a table's columns of numbers, by their positions among its headings."""


def write(report: Report, stream: TextIO) -> None:
    terminal = Terminal(stream)
    layouts = [_Layout(table, terminal) for table in report.tables if not table.is_summary]
    summaries = [_Layout(table, terminal) for table in report.tables if table.is_summary]
    marks = {mark for layout in layouts for mark in layout.marks}
    legend = "   ".join(words for mark, words in LEGEND.items() if mark in marks)

    _write_tables(layouts, stream)
    _write_remarks([legend], terminal, stream)
    if summaries:
        stream.write("\n")
        _write_tables(summaries, stream)
    _write_remarks(report.remarks, terminal, stream)
    if report.conclusion:
        stream.write("\n")
        lines = terminal.wrapped(printable(report.conclusion), indent="")
        stream.writelines(terminal.styled(line, "bold") + "\n" for line in lines)


def _write_tables(layouts: Iterable["_Layout"], stream: TextIO) -> None:
    parts = [(layout, part) for layout in layouts for part in layout.parts()]
    for position, (layout, part) in enumerate(parts):
        if position > 0:
            stream.write("\n")
        stream.writelines(line.rstrip(" ") + "\n" for line in layout.draw(part))


def _write_remarks(remarks: Iterable[str], terminal: Terminal, stream: TextIO) -> None:
    for remark in remarks:
        stream.writelines(terminal.styled(line, "dim") + "\n" for line in terminal.wrapped(printable(remark)))


class _Layout:
    """A table, measured for a terminal. Each number has a gap before it, and a mark or a space after it."""

    def __init__(self, table: Table, terminal: Terminal) -> None:
        self._table = table
        self._terminal = terminal
        self._cells = Cells(table)
        self._label_widths = [self._label_width(label) for label in table.labels]
        self._number_widths = [self._label_width(heading.title) for heading in table.headings]
        self.marks: set[str] = set()
        for line, cells in self._cells:
            for position, label in enumerate(line.labels):
                self._label_widths[position] = max(self._label_widths[position], self._label_width(label))
            for position, cell in enumerate(cells):
                self._number_widths[position] = max(self._number_widths[position], len(terminal.encodable(cell.text)))
                self.marks.add(_mark(cell))
            if any(margin is not None for margin in line.margins.values()):
                self.marks.add("±")

    def parts(self) -> list[Columns]:
        """The whole table if it fits; else one part for each group, though narrow groups share and wide ones split."""
        whole = list(range(len(self._number_widths)))
        room = self._terminal.width - min(_with_gaps(self._label_widths), ROOMY_LABELS)
        if self._width(whole) <= room:
            return [whole]
        parts: list[Columns] = []
        last_was_narrow = False
        for name, group in self._groups(whole):
            is_narrow = len(group) < 3 or not name
            if last_was_narrow and is_narrow and self._width(parts[-1] + group) <= room:
                parts[-1] += group
            else:
                parts += self._split(group, max(room, self._terminal.width - 2 * NARROWEST_LABEL))
            last_was_narrow = is_narrow
        return parts

    def draw(self, part: Columns) -> Iterator[str]:
        number_widths = self._widths(part)
        label_widths = self._narrowed_labels(self._terminal.width - self._width(part))
        width = _with_gaps(label_widths) + self._width(part)
        heavy_rule = self._terminal.encodable("━" * width)
        light_rule = self._terminal.encodable("─" * width)

        for text in self._terminal.wrapped(printable(self._table.title)):
            yield self._terminal.styled(text, "bold")
        yield heavy_rule
        yield from self._header(part, label_widths, number_widths)
        section = None
        for line, cells in self._cells:
            if line.section != section:
                yield light_rule
            section = line.section
            numbers = "".join(self._cell(cells[column], number_widths[column]) for column in part)
            yield from self._line(line.labels, label_widths, numbers)
        yield heavy_rule

    def _header(self, part: Columns, label_widths: Sequence[int], number_widths: dict[int, int]) -> Iterator[str]:
        """The groups' names over the columns' titles, or in their place if the columns have none."""

        def bold(text: str) -> str:
            return self._terminal.styled(text, "bold")

        titles = {column: self._text(self._table.headings[column].title) for column in part}
        groups = [(self._text(name), _span(group, number_widths)) for name, group in self._groups(part)]
        if not any(titles.values()):
            names = _over_numbers(bold(name.rjust(span)) for name, span in groups)
            yield from self._line(self._table.labels, label_widths, names)
            return
        if any(name for name, _ in groups):
            indent = " " * _with_gaps(label_widths)
            rule = self._terminal.encodable("─")
            yield indent + _over_numbers(bold(name.center(span)) for name, span in groups)
            yield indent + _over_numbers(rule * span if name else " " * span for name, span in groups)
        aligned_titles = _over_numbers(titles[column].rjust(number_widths[column]) for column in part)
        yield from self._line(self._table.labels, label_widths, aligned_titles)

    def _line(self, labels: Sequence[Label], widths: Sequence[int], numbers: str) -> Iterator[str]:
        """The labels, on as many lines as they fold into, with the numbers beside the first."""
        folded_labels = [self._fold(label, width) for label, width in zip(labels, widths, strict=True)]
        for pieces in itertools.zip_longest(*folded_labels):
            yield GAP.join(piece or " " * width for piece, width in zip(pieces, widths, strict=True)) + numbers
            numbers = ""

    def _fold(self, label: Label, width: int) -> list[str]:
        if isinstance(label, Swatches) and self._terminal.has_colour:
            return self._fold_swatches(label.colours, width)
        return [piece + " " * (width - cell_width(piece)) for piece in folded(self._text(label), width)]

    def _fold_swatches(self, colours: Sequence[str], width: int) -> list[str]:
        per_line = max(width // SWATCH_WIDTH, 1)
        lines = []
        for start in range(0, len(colours), per_line):
            swatches = [self._terminal.swatch(colour) for colour in colours[start : start + per_line]]
            lines.append("".join(swatches) + " " * (width - SWATCH_WIDTH * len(swatches)))
        return lines or [""]

    def _cell(self, cell: Cell, width: int) -> str:
        mark = _mark(cell)
        return GAP + self._terminal.styled(self._terminal.encodable(cell.text).rjust(width) + mark, _MARK_STYLES[mark])

    def _text(self, label: Label) -> str:
        return " ".join(label.colours) if isinstance(label, Swatches) else self._terminal.encodable(printable(label))

    def _label_width(self, label: Label) -> int:
        if isinstance(label, Swatches) and self._terminal.has_colour:
            return SWATCH_WIDTH * len(label.colours)
        return cell_width(self._text(label))

    def _groups(self, part: Columns) -> list[tuple[str, Columns]]:
        """Neighbours under one name. A column under none is a group of its own."""
        groups: list[tuple[str, Columns]] = []
        for name, neighbours in itertools.groupby(part, lambda column: self._table.headings[column].group):
            if name:
                groups.append((name, list(neighbours)))
            else:
                groups += [("", [column]) for column in neighbours]
        return groups

    def _widths(self, part: Columns) -> dict[int, int]:
        """Each column's width, with room for its group's name."""
        widths = {column: self._number_widths[column] for column in part}
        for name, group in self._groups(part):
            widths[group[0]] += max(0, self._label_width(name) - _span(group, widths))
        return widths

    def _width(self, part: Columns) -> int:
        return sum(len(GAP) + width + 1 for width in self._widths(part).values())

    def _split(self, group: Columns, room: int) -> list[Columns]:
        """The group, halved until the pieces fit. A column is parted from its details only if it must be."""
        if len(group) == 1 or self._width(group) <= room:
            return [group]
        any_cuts = range(1, len(group))
        good_cuts = [cut for cut in any_cuts if not self._table.headings[group[cut]].is_detail]
        middle = min(good_cuts or any_cuts, key=lambda cut: abs(cut - len(group) / 2))
        return self._split(group[:middle], room) + self._split(group[middle:], room)

    def _narrowed_labels(self, room: int) -> list[int]:
        """The labels' widths, with the widest narrowed until they fit."""
        widths = self._label_widths
        widest = max(widths, default=0)
        while widest > NARROWEST_LABEL and _with_gaps(widths) > room:
            widest -= 1
            widths = [min(width, widest) for width in widths]
        return widths


def _with_gaps(widths: Sequence[int]) -> int:
    return sum(widths) + len(GAP) * (len(widths) - 1)


def _span(group: Columns, widths: dict[int, int]) -> int:
    """The width from the start of a group's first number to the end of its last."""
    return sum(widths[column] for column in group) + (len(GAP) + 1) * (len(group) - 1)


def _over_numbers(texts: Iterable[str]) -> str:
    """Texts spaced as numbers are."""
    return "".join(f"{GAP}{text} " for text in texts)


def _mark(cell: Cell) -> str:
    if cell.missed:
        return "!"
    return "*" if cell.best else " "
