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
    for position, record in enumerate(report.records):
        stream.write("," * bool(position) + "\n    " + _dump({name: record.get(name) for name in report.fields}))
    stream.write("\n  ]\n}\n")


def _dump(value: object) -> str:
    return json.dumps(_strict(value), ensure_ascii=False, allow_nan=False)


def _strict(value: object) -> Any:
    if isinstance(value, float):
        return None if math.isnan(value) else number(value) if math.isinf(value) else float(number(value))
    if isinstance(value, str):
        return escaped(value)
    if isinstance(value, Mapping):
        return {_strict(key): _strict(entry) for key, entry in value.items()}
    return [_strict(entry) for entry in value] if isinstance(value, Sequence) else value
