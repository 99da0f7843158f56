"""The bare scores for shell scripts: a line per row, tabs between the scores, and `-` where there is none."""

from collections.abc import Sequence
from typing import TextIO

from iqa_cli.reports.csv import number
from iqa_cli.reports.report import Record, Report


def write(report: Report, stream: TextIO) -> None:
    stream.writelines(line(record, report.scores) for record in report.records)


def line(record: Record, scores: Sequence[str]) -> str:
    values = (record.get(name) for name in scores)
    return "\t".join(number(value) if isinstance(value, int | float) else "-" for value in values) + "\n"
