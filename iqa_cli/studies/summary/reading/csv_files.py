"""A CSV of results. pandas reads one that is as iqa wrote it, and `lists/` one that a spreadsheet has saved again."""

import io
import re
from collections.abc import Sequence

import numpy as np
import pandas

from iqa_cli.errors import InputError
from iqa_cli.lists.numbers import decimal_marks, without_thousands
from iqa_cli.lists.rows import MissingColumn
from iqa_cli.lists.table import Table, read_table
from iqa_cli.spelling import has_stray_bytes
from iqa_cli.studies.summary.reading.sheet import (
    NOT_RESULTS,
    PAIR_COLUMNS,
    SWEEP_COLUMNS,
    WRITE_RESULTS,
    ColumnRoles,
    Sheet,
    are_results,
    key_of,
)

_COUNTS = ("bytes", "colours")
_ROWS_FOR_MARKS = 1000
_PLAIN_HEADER = re.compile(r'([^"\r\n]+,note)\r?\n')
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d+$)")


def read_csv(path: str, text: str, roles: ColumnRoles) -> Sheet:
    rows = _read_as_written(text, roles)
    messages = []
    if rows is None:
        table = _read_table(path, text)
        table.require_last_row(text)
        rows = _read_as_saved_again(table, roles)
        messages = table.messages
    return Sheet(path, rows, {}, [*messages, *roles.doubts(path, list(rows.columns))])


def _read_as_written(text: str, roles: ColumnRoles) -> pandas.DataFrame | None:
    """The rows, or None if anything about the file is out of the ordinary."""
    header = _PLAIN_HEADER.match(text)
    if not header or not text.endswith("\n") or "\0" in text or has_stray_bytes(text):
        return None
    keys = [key_of(name) for name in header[1].split(",")]
    if not are_results(keys):
        return None
    scores = [key for key in keys if roles.is_score(key)]
    try:
        rows = pandas.read_csv(
            io.BytesIO(text.encode()),
            header=0,
            names=keys,
            dtype={key: float if key in scores else object for key in keys},
            keep_default_na=False,
            na_values={key: [""] for key in scores},
            skipinitialspace=True,
        )
    except ValueError:
        return None
    has_spare_cells = not isinstance(rows.index, pandas.RangeIndex)  # pandas takes those for an index.
    return None if has_spare_cells else rows


def _read_table(path: str, text: str) -> Table:
    for required in (PAIR_COLUMNS, SWEEP_COLUMNS):
        try:
            return read_table(path, required, text)
        except MissingColumn:
            continue
    raise InputError(NOT_RESULTS, WRITE_RESULTS, subject=path)


def _read_as_saved_again(table: Table, roles: ColumnRoles) -> pandas.DataFrame:
    scores = [name for name in table.columns if roles.is_score(key_of(name))]
    _remove_thousands(table, scores)
    return pandas.DataFrame(
        {
            key_of(name): np.array(table.numbers(name), float) if name in scores else _texts(table, name)
            for name in table.columns
        }
    )


def _remove_thousands(table: Table, scores: Sequence[str]) -> None:
    """70.896 bytes are 70896 where the other scores have decimal commas."""
    first_cells = (record.text(name) for record in table.records[:_ROWS_FOR_MARKS] for name in scores)
    marks = decimal_marks(first_cells)
    for name in scores:
        if key_of(name) in _COUNTS:
            table.rewrite(name, lambda cell: without_thousands(cell, marks))


def _texts(table: Table, name: str) -> "pandas.Series[str]":
    """A spreadsheet that writes decimal commas writes them in a field such as `level` too."""
    cells: Sequence[str] = table.cells(name)
    if key_of(name) not in PAIR_COLUMNS and decimal_marks(set(cells)) == {","}:
        cells = [_DECIMAL_COMMA.sub(".", cell) for cell in cells]
    return pandas.Series(cells, dtype=object)
