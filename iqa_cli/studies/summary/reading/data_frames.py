"""A DataFrame of results, as `iqa_cli.compare` gives it or as pandas has read it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.lists.rows import column_key
from iqa_cli.reports.csv import number
from iqa_cli.studies.summary.reading.sheet import NOT_RESULTS, ColumnRoles, Sheet, are_results

NAME = "the DataFrame"


def read_frame(frame: pandas.DataFrame, roles: ColumnRoles) -> Sheet:
    keys = [column_key(str(name)) for name in frame.columns]
    if not are_results(keys):
        raise InputError(NOT_RESULTS, "keep the columns reference and test, or image, kind and level", subject=NAME)
    columns: dict[str, Any] = {}
    for key, (_, cells) in zip(keys, frame.items(), strict=True):
        if key in columns:
            raise InputError(f"two columns are named {key}", "rename or drop one", subject=NAME)
        columns[key] = _as_scores(key, cells) if roles.is_score(key) else as_field(cells)
    return Sheet(NAME, pandas.DataFrame(columns), {}, roles.doubts(NAME, keys))


def as_field(cells: "pandas.Series[Any]") -> "pandas.Series[str]":
    """`as_text`, for a column in which NaN stands for an empty cell."""
    return as_text(cells.astype(object).where(cells.notna(), ""))


def as_text(cells: Iterable[object]) -> "pandas.Series[str]":
    """Cells as a CSV would hold them.

    >>> list(as_text(["0801", 8, 8.0, 0.5, None]))
    ['0801', '8', '8', '0.5', '']
    """
    return pandas.Series([cell if isinstance(cell, str) else _spelt(cell) for cell in cells], dtype=object)


def _spelt(cell: object) -> str:
    if cell is None:
        return ""
    return number(cell) if isinstance(cell, float) else str(cell)


def _as_scores(key: str, cells: "pandas.Series[Any]") -> Array:
    try:
        return cells.to_numpy(float, na_value=np.nan)
    except (ValueError, TypeError) as error:
        raise InputError(f"{key} holds more than numbers ({error})", "correct or drop it", subject=NAME) from None
