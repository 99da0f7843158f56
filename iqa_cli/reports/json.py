"""Strict JSON: the CSV's rows, one to a line, with the version and the settings that made them."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, TextIO

from iqa_cli.checks.earlier_results import SCHEMA
from iqa_cli.reports.csv import number
from iqa_cli.reports.report import Report
from iqa_cli.spelling import escaped
from iqa_cli.version import VERSION


def write(report: Report, stream: TextIO) -> None:
    head = {"schema": SCHEMA, "version": VERSION, "command": report.command, "settings": report.settings}
    stream.write("{\n")
    for key, value in {**head, **report.extra, "columns": report.fields}.items():
        stream.write(f"  {_dump(key)}: {_dump(value)},\n")
    stream.write('  "rows": [')
    separator = "\n    "
    for record in report.records:
        stream.write(separator + _dump({name: record.get(name) for name in report.fields}))
        separator = ",\n    "
    stream.write("\n  ]\n}\n")


def _dump(value: object) -> str:
    return json.dumps(_strict(value), ensure_ascii=False, allow_nan=False)


def _strict(value: object) -> Any:
    """A value as strict JSON can hold it, with the CSV's digits."""
    if isinstance(value, float):
        if math.isnan(value):
            return None
        return number(value) if math.isinf(value) else float(number(value))
    if isinstance(value, str):
        return escaped(value)
    if isinstance(value, Mapping):
        return {_strict(key): _strict(entry) for key, entry in value.items()}
    if isinstance(value, Sequence):
        return [_strict(entry) for entry in value]
    return value
