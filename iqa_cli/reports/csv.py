"""CSV, in UTF-8, whose text a spreadsheet never takes for a formula."""

import re
from collections.abc import Collection, Sequence
from typing import TextIO

from iqa_cli.reports.report import Record, Report, Value
from iqa_cli.spelling import escaped

_FORMULA = re.compile(r"\s*[=+\-@]")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^\s|\s$')


def write(report: Report, stream: TextIO) -> None:
    stream.write(header(report.fields))
    stream.writelines(line(record, report.fields, report.paths) for record in report.records)


def header(fields: Sequence[str]) -> str:
    return ",".join(_cell(name, is_path=False) for name in fields) + "\n"


def line(record: Record, fields: Sequence[str], paths: Collection[str]) -> str:
    """One row.

    >>> line({"test": "=a.png", "ad": -0.25, "note": "-1, or so"}, ["test", "ad", "psnr", "note"], ["test"])
    './=a.png,-0.25,,"\\'-1, or so"\\n'
    """
    return ",".join([_cell(record.get(name), name in paths) for name in fields]) + "\n"


def number(value: float) -> str:
    """Ten significant digits, or `inf`."""
    return f"{value:z.10g}"


def _cell(value: Value, is_path: bool) -> str:
    if value is None or value == "":
        return ""
    if isinstance(value, float):
        return number(value)
    if isinstance(value, int):
        return str(value)
    text = escaped(value if isinstance(value, str) else " ".join(value))
    if _FORMULA.match(text):
        text = f"./{text}" if is_path else f"'{text}"
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
