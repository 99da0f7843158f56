"""The text of a list, split into its header and the rows below it."""

import csv
import functools
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.spelling import caseless

_SEPARATORS = ",;\t"
_EXCEL_SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\r\n])', re.IGNORECASE)
_FORMULA_GUARD = re.compile(r"^'(?=\s*[=+\-@])")
_PADDING = " \t\r\n\0\u00a0\u2009\u200b\u202f\u3000\ufeff"
_HEADER_WITHIN = 100  # rows


class MissingColumn(InputError):
    """A list lacks a column that it needs."""


class Row(NamedTuple):
    """The cells of a row, with their padding, and the line on which it starts."""

    line: int
    cells: list[str]


def trim(cell: str) -> str:
    """A cell without the spaces and invisible characters around it."""
    return cell.strip(_PADDING)


def unguarded(cell: str) -> str:
    """A cell of our own CSV, without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return _FORMULA_GUARD.sub("", cell)


@functools.lru_cache(maxsize=256)
def column_key(name: str) -> str:
    """One spelling for a column's name, whatever its padding and letter case."""
    return caseless(trim(name))


def split_rows(path: str, lines: Sequence[str], required: Sequence[str]) -> tuple[Row, Iterator[Row]]:
    """Find the header, which is the first row with every required name. The rows of data below it are read lazily."""
    separator, header = _find_header(path, lines, required)
    return header, _rows_below(header, path, lines, separator)


def _rows_below(header: Row, path: str, lines: Sequence[str], separator: str) -> Iterator[Row]:
    """A row with too many cells is refused only at the end, since an open quote further on says more."""
    keys = list(map(column_key, header.cells))
    too_long = None
    for row in _rows(path, lines, separator):
        if row.line > header.line and not _repeats(row, keys):
            if too_long is None and _overflows(row, header, separator):
                too_long = row
            yield row
    if too_long:
        raise InputError(
            f"{len(too_long.cells)} cells, but the header has {len(header.cells)}",
            f"put quotes around any name or number that contains {separator!r}",
            subject=f"{path}, line {too_long.line}",
        )


def _rows(path: str, lines: Sequence[str], separator: str) -> Iterator[Row]:
    """Every row that holds something."""
    # One more empty line ends as a row of its own, unless an open quote swallows it.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    line_count = len(lines)
    while reader.line_num < line_count:
        line = reader.line_num + 1
        try:
            row = Row(line, next(reader))
        except csv.Error as error:
            remedy = "close its quote, or give a CSV file"
            raise InputError("a cell has no end", remedy, subject=f"{path}, line {line}") from error
        if reader.line_num > line_count:
            raise InputError("a quote is never closed", "close or remove it", subject=f"{path}, line {line}")
        if not _is_blank(row):
            yield row


def _is_blank(row: Row) -> bool:
    """Whether a row is empty, or only the code fence of a list copied from Markdown."""
    first_two = list(islice(filter(None, map(trim, row.cells)), 2))
    return first_two in ([], ["```"], ["```csv"])


def _find_header(path: str, lines: Sequence[str], required: Sequence[str]) -> tuple[str, Row]:
    """The separator and the header. Where none has every required name, the closest row explains what is missing."""
    declared = _EXCEL_SEPARATOR_LINE.match(lines[0] if lines else "")
    separators = declared[1] if declared else _SEPARATORS
    rows_to_skip = 1 if declared else 0
    candidates: list[tuple[str, Row]] = []
    faults: list[InputError] = []
    for separator in separators:
        try:
            for row in islice(_rows(path, lines, separator), rows_to_skip, _HEADER_WITHIN):
                candidates.append((separator, row))
        except InputError as fault:  # the separator may be the wrong one; if not, reading the rows raises this again
            faults.append(fault)
    if not candidates and faults:
        raise faults[0]
    if not candidates:
        raise InputError("the list is empty", _header_advice(required), subject=path)

    def rank(candidate: tuple[str, Row]) -> tuple[int, int, int]:
        row = candidate[1]
        return len(_missing(row, required)), row.line, -len(row.cells)

    separator, header = min(candidates, key=rank)
    if missing := _missing(header, required):
        found = separator.join(header.cells)[:60]
        raise MissingColumn(
            f"no column named {' or '.join(missing)} in {found!r}",
            _header_advice(required),
            subject=f"{path}, line {header.line}",
        )
    return separator, header


def _header_advice(required: Sequence[str]) -> str:
    return f"it needs a header such as {','.join(required)}" if required else "it needs a header"


def _missing(row: Row, required: Sequence[str]) -> list[str]:
    present = set(map(column_key, row.cells))
    return [name for name in required if column_key(name) not in present]


def _repeats(row: Row, keys: list[str]) -> bool:
    """Whether the row is the header again, as where two lists were joined."""
    return column_key(row.cells[0]) == keys[0] and list(map(column_key, row.cells)) == keys


def _overflows(row: Row, header: Row, separator: str) -> bool:
    """Whether a cell seems to have been split in two, which would shift the others into the wrong columns."""
    surplus = row.cells[len(header.cells) :]
    if not surplus:
        return False
    if any(map(trim, surplus)):
        return True
    # Spare separators at the end are harmless, unless an unquoted decimal comma may have made one.
    neighbours = pairwise(map(trim, row.cells))
    return separator == "," and any(left.lstrip("+-").isdigit() and right.isdigit() for left, right in neighbours)
