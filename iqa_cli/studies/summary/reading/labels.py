"""A column of text as a number for each row, so that rows are grouped without comparing any text."""

import posixpath
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas

from iqa_cli.arrays import Array
from iqa_cli.lists.rows import trim, unguarded
from iqa_cli.pairing import ranks_of
from iqa_cli.spelling import canonical

_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)


class Labels(NamedTuple):
    """The distinct values of a column, and for each row the position of its own."""

    values: list[str]
    codes: Array

    @classmethod
    def of(cls, cells: Array, clean: Callable[[str], str]) -> "Labels":
        """Cells that are equal once they are cleaned have one value."""
        codes, distinct = pandas.factorize(cells)
        cleaned_codes, values = pandas.factorize(np.array([clean(cell) for cell in distinct], object))
        return cls(list(values), cleaned_codes[codes])

    def rows_with(self, value: str) -> Array:
        return self.codes == (self.values.index(value) if value in self.values else -1)

    def sorted(self) -> "Labels":
        """With the values in order: as numbers if all are numbers, and otherwise as file names are."""
        ranks = ranks_of(self.values)
        ranks[""] = len(ranks)
        return Labels(list(ranks), np.array([ranks[value] for value in self.values], int)[self.codes])


def as_numbers(values: Sequence[str]) -> list[float] | None:
    """The values as numbers; None if any is not one.

    >>> as_numbers(["0801", "-0.5"]), as_numbers(["8", "best"])
    ([801.0, -0.5], None)
    """
    return list(map(float, values)) if all(map(_DECIMAL.fullmatch, values)) else None


def clean_text(cell: str) -> str:
    """A number may have been typed in full-width digits."""
    text = unguarded(trim(canonical(cell)))
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return plain if _DECIMAL.fullmatch(plain) else text


def clean_path(cell: str) -> str:
    r"""One spelling of a path, whichever system wrote it.

    >>> clean_path(r".\ref\a.png")
    'ref/a.png'
    """
    path = trim(canonical(cell)).replace("\\", "/")
    return posixpath.normpath(path) if path else ""
