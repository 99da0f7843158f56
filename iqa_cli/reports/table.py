"""Tables for the terminal, ruled like those in papers. Labels fold and tables split, but no number is ever cut.

The layout is our own because rich's takes longer to import than a small pair takes to score, and seconds to set
ten thousand lines.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import TextIO

from iqa_cli.reports.cells import Cell, Cells, printable
from iqa_cli.reports.report import Label, Report, Swatches, Table
from iqa_cli.reports.terminal import Terminal, cell_width, folded

GAP = "  "
NARROWEST_LABEL = 12
ROOMY_LABELS = 40
"""The columns that labels keep, if they need them, before any more numbers join a table."""

LEGEND = {"*": "* best", "!": "! missed a check"}


def write(report: Report, stream: TextIO) -> None:
    terminal, marks = Terminal(stream), set[str]()
    layouts = [_Layout(table, terminal) for table in report.tables]
    parts = [(layout, part) for layout in layouts for part in layout.parts()]
    for position, (layout, part) in enumerate(parts):
        stream.write("\n" * bool(position))
        stream.writelines(line.rstrip(" ") + "\n" for line in layout.draw(part))
        marks |= layout.marks
    legend = "   ".join(words for mark, words in LEGEND.items() if mark in marks)
    for remark in filter(None, [legend, *report.remarks]):
        stream.writelines(terminal.styled(line, "dim") + "\n" for line in terminal.wrapped(printable(remark)))


class _Layout:
    """A table, measured. A part of it is a list of positions among its headings."""

    def __init__(self, table: Table, terminal: Terminal) -> None:
        self._table, self._terminal, self._cells = table, terminal, Cells(table)
        self._labels = [cell_width(self._text(label)) for label in table.labels]
        self._numbers = [cell_width(self._text(heading.title)) for heading in table.headings]
        self.marks: set[str] = set()
        for line, cells in self._cells:
            self._labels = list(map(max, self._labels, map(self._label_width, line.labels)))
            self._numbers = [max(width, len(cell.text)) for width, cell in zip(self._numbers, cells, strict=True)]
            self.marks.update(map(_mark, cells))

    def parts(self) -> list[list[int]]:
        """The whole table if it fits; else one for each group, though narrow groups share and wide ones split."""
        whole = list(range(len(self._numbers)))
        room = self._terminal.width - min(sum(self._labels) + len(GAP) * (len(self._labels) - 1), ROOMY_LABELS)
        if self._width(whole) <= room:
            return [whole]
        parts: list[list[int]] = []
        shares = False
        for name, group in self._groups(whole):
            is_narrow = len(group) < 3 or not name
            if shares and is_narrow and self._width(parts[-1] + group) <= room:
                parts[-1] += group
            else:
                parts += self._split(group, max(room, self._terminal.width - 2 * NARROWEST_LABEL))
            shares = is_narrow
        return parts

    def draw(self, part: list[int]) -> Iterator[str]:
        style, numbers = self._terminal.styled, self._widths(part)
        labels = self._squeezed(self._terminal.width - self._width(part))
        indent = sum(labels) + len(GAP) * (len(labels) - 1)
        heavy, light = (self._terminal.encodable(rule * (indent + self._width(part))) for rule in "━─")
        yield from (style(line, "bold") for line in self._terminal.wrapped(printable(self._table.title)))
        yield heavy
        titles = {position: self._text(self._table.headings[position].title) for position in part}
        groups = [(self._text(name), self._span(group, numbers)) for name, group in self._groups(part)]
        if any(titles.values()):
            if any(name for name, _ in groups):
                yield " " * indent + "".join(GAP + style(name.center(span), "bold") + " " for name, span in groups)
                rules = (self._terminal.encodable("─" if name else " ") * span for name, span in groups)
                yield " " * indent + "".join(GAP + rule + " " for rule in rules)
            heads = "".join(GAP + titles[position].rjust(numbers[position]) + " " for position in part)
        else:
            heads = "".join(GAP + style(name.rjust(span), "bold") + " " for name, span in groups)
        yield from self._line(self._table.labels, labels, heads)
        section = None
        for line, cells in self._cells:
            if line.section != section:
                yield light
            section = line.section
            yield from self._line(line.labels, labels, "".join(self._cell(cells[n], numbers[n]) for n in part))
        yield heavy

    def _line(self, labels: Sequence[Label], widths: Sequence[int], numbers: str) -> Iterator[str]:
        columns = [self._fold(label, width) for label, width in zip(labels, widths, strict=True)]
        for pieces in itertools.zip_longest(*columns):
            yield GAP.join(piece or " " * width for piece, width in zip(pieces, widths, strict=True)) + numbers
            numbers = ""

    def _fold(self, label: Label, width: int) -> list[str]:
        if isinstance(label, Swatches) and self._terminal.has_colour:
            runs = [label.colours[n : n + width // 2] for n in range(0, len(label.colours), max(width // 2, 1))]
            return ["".join(map(self._terminal.swatch, run)) + " " * (width - 2 * len(run)) for run in runs] or [""]
        return [piece + " " * (width - cell_width(piece)) for piece in folded(self._text(label), width)]

    def _cell(self, cell: Cell, width: int) -> str:
        style = "red" if cell.missed else "green" if cell.best else ""
        return GAP + self._terminal.styled(self._terminal.encodable(cell.text).rjust(width) + _mark(cell), style)

    def _text(self, label: Label) -> str:
        return " ".join(label.colours) if isinstance(label, Swatches) else self._terminal.encodable(printable(label))

    def _label_width(self, label: Label) -> int:
        if isinstance(label, Swatches) and self._terminal.has_colour:
            return 2 * len(label.colours)
        return cell_width(self._text(label))

    def _groups(self, part: list[int]) -> list[tuple[str, list[int]]]:
        """Neighbours under one name. A column under none is a group of its own."""
        runs = itertools.groupby(part, lambda position: self._table.headings[position].group or position)
        return [(name if isinstance(name, str) else "", list(group)) for name, group in runs]

    def _span(self, group: list[int], widths: dict[int, int]) -> int:
        return sum(widths[position] for position in group) + (len(GAP) + 1) * (len(group) - 1)

    def _widths(self, part: list[int]) -> dict[int, int]:
        """Each column's width, with room for its group's name."""
        widths = {position: self._numbers[position] for position in part}
        for name, group in self._groups(part):
            widths[group[0]] += max(0, cell_width(self._text(name)) - self._span(group, widths))
        return widths

    def _width(self, part: list[int]) -> int:
        return sum(len(GAP) + width + 1 for width in self._widths(part).values())

    def _split(self, group: list[int], room: int) -> list[list[int]]:
        """The group in runs that fit, which part a column from its details only if they must."""
        if len(group) == 1 or self._width(group) <= room:
            return [group]
        cuts = [n for n in range(1, len(group)) if not self._table.headings[group[n]].is_detail]
        cut = min(cuts or range(1, len(group)), key=lambda n: abs(n - len(group) / 2))
        return self._split(group[:cut], room) + self._split(group[cut:], room)

    def _squeezed(self, room: int) -> list[int]:
        """The labels' widths, with the widest narrowed until they fit."""
        room -= len(GAP) * (len(self._labels) - 1)
        caps = range(max([NARROWEST_LABEL, *self._labels]), NARROWEST_LABEL, -1)
        cap = next((cap for cap in caps if sum(min(width, cap) for width in self._labels) <= room), NARROWEST_LABEL)
        return [min(width, cap) for width in self._labels]


def _mark(cell: Cell) -> str:
    return "!" if cell.missed else "*" if cell.best else " "
