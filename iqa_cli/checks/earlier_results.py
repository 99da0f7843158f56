"""Reading the CSV or JSON of an earlier run."""

import json
import math
import re
from typing import Any, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.lists.encodings import read_text
from iqa_cli.lists.table import Table, read_table

SCHEMA = 1
"""The version of the JSON's layout. Every earlier one must stay readable here."""

_NOT_SCORES = ("reference", "test", "status", "exposure", "note")
_LIKE_A_NUMBER = re.compile(r"[-+−]?([\d.,]+(e[-+]?\d+)?|inf\w*)", re.IGNORECASE)


class EarlierRow(NamedTuple):
    reference: str
    test: str
    scores: dict[str, float | None]


class EarlierResults(NamedTuple):
    """The pairs that an earlier run scored, with column names in lower case. Only JSON has `settings`."""

    path: str
    columns: list[str]
    rows: list[EarlierRow]
    settings: dict[str, Any]
    messages: list[str]


def read_earlier_results(path: str) -> EarlierResults:
    text = read_text(path)
    is_json = path.lower().endswith(".json") or text.lstrip().startswith("{")
    return _from_json(path, text) if is_json else _from_csv(path, text)


def _from_csv(path: str, text: str) -> EarlierResults:
    table = read_table(path, ("reference", "test"), text)
    if table.records and not text.endswith(("\n", "\r")):
        last = table.records[-1]
        if len(last.cells) < len(table.columns):
            remedy = "write it anew, or finish its run with --resume"
            raise InputError("the file is cut short", remedy, subject=last.where)
    columns = [name for name in map(str.lower, table.columns) if name not in _NOT_SCORES and not _is_prose(table, name)]
    rows = [
        EarlierRow(record.raw("reference"), record.raw("test"), {name: record.number(name) for name in columns})
        for record in table.records
        if record.text("test") and ("status" not in table or _was_scored(record.text("status")))
    ]
    return EarlierResults(path, columns, rows, {}, table.messages)


def _is_prose(table: Table, column: str) -> bool:
    """Whether a column holds somebody's remarks: it has text, and no cell is a score."""
    cells = [cell for record in table.records if (cell := record.text(column))]
    return bool(cells) and not any(_LIKE_A_NUMBER.fullmatch(cell) for cell in cells)


def _from_json(path: str, text: str) -> EarlierResults:
    try:
        run = json.loads(text)
        if run["schema"] > SCHEMA:
            raise InputError(f"a newer iqa wrote this (schema {run['schema']})", "upgrade iqa", subject=path)
        columns = [name for name in run["columns"] if name not in _NOT_SCORES]
        rows = [
            EarlierRow(str(row["reference"]), str(row["test"]), {name.lower(): _score(row[name]) for name in columns})
            for row in run["rows"]
            if _was_scored(row["status"])
        ]
        return EarlierResults(path, [name.lower() for name in columns], rows, dict(run["settings"]), [])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(f"not the JSON of `iqa compare` ({cause})", "write it anew with -o", subject=path) from None


def _was_scored(status: str) -> bool:
    return status.lower() not in ("error", "unmatched")


def _score(value: Any) -> float | None:
    return None if value is None or math.isnan(float(value)) else float(value)
