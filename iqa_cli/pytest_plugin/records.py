"""What a test tells the run of its snapshots. It travels on pytest's reports, which xdist sends between processes."""

from typing import NamedTuple

import pytest


class Record(NamedTuple):
    """A snapshot that a test took.

    Attributes:
        reference: The absolute path of its reference, which need not exist.
        is_written: Whether `--iqa-update` wrote that file.
        entry: The file that holds its row for `--iqa-report`; "" if no report is asked for.
    """

    reference: str
    is_written: bool
    entry: str


_UNREPORTED = pytest.StashKey[list[Record]]()


def add_record(test: pytest.Item, record: Record) -> None:
    test.stash.setdefault(_UNREPORTED, []).append(record)


def move_records(test: pytest.Item, report: pytest.TestReport) -> None:
    """Put a test's new records on its report, as plain data."""
    if _UNREPORTED in test.stash:
        vars(report)["iqa_records"] = [list(record) for record in test.stash[_UNREPORTED]]
        del test.stash[_UNREPORTED]


def records_on(report: pytest.TestReport) -> list[Record]:
    return [Record(*fields) for fields in getattr(report, "iqa_records", ())]
