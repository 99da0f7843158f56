"""One module per output format: a `Report` in, text out. Each has `write(report, stream)`."""

import importlib
import os
from typing import TextIO

from iqa_cli.errors import InputError
from iqa_cli.reports.report import Report

FORMATS = ("table", "csv", "json", "markdown", "latex", "plain")
"""The formats of standard output."""

EXTENSIONS = {
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".tex": "latex",
    ".txt": "table",
    ".html": "html",
    ".xml": "junit",
}
COMPARE_ONLY = ("html", "junit")
"""The formats that only `iqa compare` writes, since they need `Report.comparison`."""


def format_of(path: str, for_compare: bool = False) -> str:
    """The format that a file's extension asks for."""
    known = {extension: name for extension, name in EXTENSIONS.items() if for_compare or name not in COMPARE_ONLY}
    extension = os.path.splitext(path)[1].lower()
    if extension not in known:
        remedy = f"use {', '.join(known)}"
        raise InputError("its extension names no format that this command writes", remedy, subject=path)
    return known[extension]


def write(name: str, report: Report, stream: TextIO) -> None:
    """Write a report with the module of that name. Only the formats that a run uses are ever imported."""
    importlib.import_module(f"{__name__}.{name}").write(report, stream)
