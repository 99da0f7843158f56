"""Numbers as spreadsheets write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable, Sequence

from iqa_cli.errors import InputError

_NUMBER = re.compile(r"[+-]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:[.,]\d+)?")
_PLAIN_LETTERS = re.compile(r"[-+0-9.,eEinf]*")
_PLAIN_SPELLINGS = str.maketrans(
    {"−": "-", "∞": "inf"} | dict(zip("０１２３４５６７８９．－", "0123456789.-", strict=True))
)


def decimal_marks(column: Iterable[str]) -> set[str]:
    """The marks that a column's cells use where they cannot be separating thousands.

    >>> decimal_marks(["1.234", "4,5", "7"])
    {','}
    """
    cells = (cell.translate(_PLAIN_SPELLINGS) for cell in column)
    certain = (cell for cell in cells if _NUMBER.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell))
    return {mark for cell in certain for mark in ".," if mark in cell}


def without_thousands(cell: str, marks: set[str]) -> str:
    """A count without the marks between its thousands, given the `decimal_marks` of its file.

    >>> [without_thousands(cell, {","}) for cell in ("70.896", "1 234 567,5", "70,896")]
    ['70896', '1234567,5', '70,896']
    """
    grouped = _GROUPED.fullmatch(cell.strip())
    if not grouped or grouped[1] in marks or (grouped[1] in ".," and not marks):
        return cell
    return cell.replace(grouped[1], "")


def plain_numbers(cells: Sequence[str]) -> list[float | None] | None:
    """A column whose cells are all empty or plain numbers with one kind of decimal mark; otherwise None.

    >>> plain_numbers(["1,234", "", "4,5", "inf"]), plain_numbers(["1,234"])
    ([1.234, None, 4.5, inf], None)
    """
    text = "".join(cells)
    if "," in text and ("." in text or not any(decimal_marks([cell]) for cell in cells)):
        return None
    if not _PLAIN_LETTERS.fullmatch(text):
        return None
    try:
        return [float(cell.replace(",", ".")) if cell else None for cell in cells]
    except ValueError:
        return None


def parse_number(cell: str, marks: set[str]) -> float:
    """Read a cell, given the `decimal_marks` of its column, which settle what "1,234" and "1.234" mean.

    >>> parse_number("1,234", {","})
    1.234

    Raises:
        InputError: It is no number, or could be either of two.
    """
    plain = cell.translate(_PLAIN_SPELLINGS)
    if not _NUMBER.fullmatch(plain):
        raise InputError(f"{cell!r} is not a number", "write it like 1234.5")
    decimal = plain.replace(",", ".")
    own_mark = "," if "," in plain else "."
    is_decimal_mark = marks == {own_mark} or (not marks and own_mark == ".")
    if _MAYBE_THOUSANDS.fullmatch(plain) and not is_decimal_mark:
        whole = decimal.replace(".", "")
        raise InputError(f"{cell!r} is ambiguous: it could be {decimal} or {whole}", f"write {decimal}0 or {whole}")
    return float(decimal)
