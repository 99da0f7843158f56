"""Reading the CSV or JSON of an earlier run."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.lists.encodings import read_text
from iqa_cli.lists.rows import unguarded
from iqa_cli.lists.table import Record, Table, read_table
from iqa_cli.pairing.pair import Values
from iqa_cli.settings.named_columns import names_a_score

SCHEMA = 1
"""The version of the JSON's layout. Every earlier one must stay readable here."""

_NOT_SCORES = ("reference", "test", "status", "exposure", "note")
_LIKE_A_NUMBER = re.compile(r"[-+−]?([\d.,]+(e[-+]?\d+)?|inf\w*)", re.IGNORECASE)


class EarlierRow(NamedTuple):
    """Its fields are those of this run that the earlier one had too."""

    reference: str
    test: str
    scores: dict[str, float | None]
    fields: Values = ()


class EarlierResults(NamedTuple):
    """The pairs that an earlier run scored, with column names in lower case. Only JSON has `settings`."""

    path: str
    columns: list[str]
    rows: list[EarlierRow]
    settings: dict[str, Any]
    messages: list[str]


def read_earlier_results(path: str, fields: Sequence[str] = ()) -> EarlierResults:
    """`fields` are those of this run. In a CSV file, they show which columns of numbers are not scores."""
    text = read_text(path)
    return _from_json(path, text, fields) if is_json(path, text) else _from_csv(path, text, fields)


def is_json(path: str, text: str) -> bool:
    return path.lower().endswith(".json") or text.lstrip().startswith("{")


def load_json(path: str, text: str) -> Any:
    """Saved results in a layout that this release knows. Any other fault is raised as Python finds it."""
    run = json.loads(text)
    if run["schema"] > SCHEMA:
        raise InputError(f"a newer iqa wrote this (schema {run['schema']})", "upgrade iqa", subject=path)
    return run


def _from_csv(path: str, text: str, fields: Sequence[str]) -> EarlierResults:
    table = read_table(path, ("reference", "test"), text)
    table.require_last_row(text)
    scored = [
        record
        for record in table.records
        if record.text("test") and ("status" not in table or _was_scored(record.text("status")))
    ]
    shared = [field for field in fields if field in table]
    not_scores = [*_NOT_SCORES, *map(str.lower, shared)]
    others = [name for name in map(str.lower, table.columns) if name not in not_scores]
    columns = [name for name in others if not _is_prose(table, name) and not _is_from_a_pattern(scored, name)]
    rows = [
        EarlierRow(
            record.raw("reference"),
            record.raw("test"),
            {name: record.number(name) for name in columns},
            tuple((field, unguarded(record.text(field))) for field in shared),
        )
        for record in scored
    ]
    return EarlierResults(path, columns, rows, {}, table.messages)


def _is_from_a_pattern(records: Sequence[Record], column: str) -> bool:
    """Whether a column is a field that this run lacks: each value is in its row's paths, and no score has its name."""

    def is_in_paths(record: Record) -> bool:
        paths = f"{record.text('reference')}/{record.text('test')}"
        value = unguarded(record.text(column))
        return value in paths or value.replace(",", ".") in paths  # A spreadsheet may have saved 0.5 as 0,5.

    has_values = any(record.text(column) for record in records)
    return has_values and all(map(is_in_paths, records)) and not names_a_score(column)


def _is_prose(table: Table, column: str) -> bool:
    """Whether a column holds somebody's remarks: it has text, and no cell is a score."""
    cells = [cell for record in table.records if (cell := record.text(column))]
    return bool(cells) and not any(_LIKE_A_NUMBER.fullmatch(cell) for cell in cells)


def _from_json(path: str, text: str, fields: Sequence[str]) -> EarlierResults:
    try:
        run = load_json(path, text)
        own_fields = run.get("fields", [])
        columns = [name for name in run["columns"] if name not in _NOT_SCORES and name not in own_fields]
        shared = [field for field in fields if field in own_fields]
        rows = [
            EarlierRow(
                str(row["reference"]),
                str(row["test"]),
                {name.lower(): _score(row[name]) for name in columns},
                tuple((field, str(row[field] or "")) for field in shared),
            )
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
