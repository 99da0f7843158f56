"""The text of a table's cells, and which of them are marked, for every format that people read."""

from collections.abc import Iterator
from typing import NamedTuple

from iqa_cli.reports.report import Heading, Line, Table
from iqa_cli.reports.standing import Standing
from iqa_cli.spelling import escaped

_BIDI_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_CONTROLS = (*range(0x20), *range(0x7F, 0xA0), *map(ord, "\u2028\u2029\ufffe\uffff" + _BIDI_CONTROLS))
_SPELT_OUT = {code: ascii(chr(code))[1:-1] for code in _CONTROLS}


class Cell(NamedTuple):
    text: str
    best: bool = False
    missed: bool = False


class Cells:
    """A table's lines with their cells. The best of a column is marked where there are others to beat.

    A mean must also have as many exact copies as any other, since those are worth more than they could count for.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        ranges: dict[tuple[int, str], tuple[Standing, Standing]] = {}  # by section and column
        self._margin_widths: dict[str, int] = {}
        for line in table.lines:
            for heading in table.headings:
                if line.margins and (margin := _margin(line, heading)):
                    self._margin_widths[heading.key] = max(self._margin_widths.get(heading.key, 0), len(margin))
                if standing := _standing(line, heading):
                    key = line.section, heading.key
                    best, worst = ranges.get(key, (standing, standing))
                    ranges[key] = best.best_of_both(standing), max(worst, standing)
        self._best = {key: best for key, (best, worst) in ranges.items() if best != worst}

    def __iter__(self) -> Iterator[tuple[Line, list[Cell]]]:
        for line in self._table.lines:
            yield line, [self._cell(line, heading) for heading in self._table.headings]

    def _cell(self, line: Line, heading: Heading) -> Cell:
        best = self._best.get((line.section, heading.key))
        is_best = best is not None and _standing(line, heading) == best and heading.key not in line.never_best
        text = heading.text(line.values.get(heading.key, ""))
        if line.margins and (margin := _margin(line, heading)):
            text += f" ± {margin:>{self._margin_widths[heading.key]}}"
        return Cell(text, is_best or heading.key in line.best, heading.key in line.missed)


def _margin(line: Line, heading: Heading) -> str:
    margin = line.margins.get(heading.key)
    return "" if margin is None else f"{margin:.{heading.decimals}f}"


def _standing(line: Line, heading: Heading) -> Standing | None:
    """None where a cell holds no number, or its column has no best."""
    value = line.values.get(heading.key)
    if heading.badness and isinstance(value, int | float):
        return Standing.of(value, line.infinities.get(heading.key, 0), heading.badness)
    return None


def printable(text: str) -> str:
    r"""Text on one line, with whatever could move the cursor or reorder the line spelt out.

    >>> print(printable("a\x1b[2Jb\n\udce9.png"))
    a\x1b[2Jb\n\xe9.png
    """
    if text.isprintable():
        return text
    return escaped(text).translate(_SPELT_OUT)
