"""The text of a table's cells, and which of them are marked, for every format that people read."""

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from iqa_cli.reports.report import Line, Table
from iqa_cli.spelling import escaped

_BIDI_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


class Cell(NamedTuple):
    text: str
    best: bool = False
    missed: bool = False


class Cells:
    """A table's lines with their cells. The best of a column is marked where there are others to beat."""

    def __init__(self, table: Table) -> None:
        self._table = table
        ranges: dict[tuple[int, str], tuple[float, float]] = {}
        for line in table.lines:
            for heading in table.headings:
                value = line.values.get(heading.key)
                if line.competes and heading.badness and isinstance(value, int | float):
                    badness, key = heading.badness(value), (line.section, heading.key)
                    least, most = ranges.get(key, (badness, badness))
                    ranges[key] = min(least, badness), max(most, badness)
        self._best = {key: least for key, (least, most) in ranges.items() if least < most}

    def __iter__(self) -> Iterator[tuple[Line, list[Cell]]]:
        for line in self._table.lines:
            cells = []
            for heading in self._table.headings:
                value, best = line.values.get(heading.key, ""), self._best.get((line.section, heading.key))
                is_best = bool(heading.badness and isinstance(value, int | float) and heading.badness(value) == best)
                cells.append(Cell(heading.text(value), is_best, heading.key in line.missed))
            yield line, cells


def printable(text: str) -> str:
    r"""Text on one line, with whatever could move the cursor or reorder the line spelt out.

    >>> print(printable("a\x1b[2Jb\n\udce9.png"))
    a\x1b[2Jb\n\xe9.png
    """
    if text.isprintable():
        return text
    return "".join(ascii(letter)[1:-1] if _is_control(letter) else letter for letter in escaped(text))


def _is_control(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Zl", "Zp") or letter in _BIDI_CONTROLS + "\ufffe\uffff"
