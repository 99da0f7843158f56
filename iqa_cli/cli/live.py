"""The outputs of `iqa compare` that gain each row as it finishes."""

import contextlib
import os
from collections.abc import Iterator

from iqa_cli.cli import messages
from iqa_cli.cli.outputs import Outputs
from iqa_cli.errors import InputError
from iqa_cli.files import GrowingFile, is_special
from iqa_cli.reports import csv, plain
from iqa_cli.reports.comparison import PATHS, fields_of, record_of
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.resume import Journal
from iqa_cli.scoring.rows import Row


class Live:
    """CSV files, and CSV or `plain` on standard output. Sorted rows cannot be shown until the end.

    Attributes:
        paths: The CSV files. The first has the journal beside it.
        is_shown: Whether standard output is among them.
    """

    def __init__(self, outputs: Outputs, comparison: Comparison, *, resume: bool, sort: bool, failed_only: bool):
        self._outputs, self._resume, self._failed_only = outputs, resume, failed_only
        self._fields = fields_of(comparison)
        self._scores = [column.name for column in comparison.columns]
        self._files: list[GrowingFile] = []
        self.paths = [path for path, name in outputs.files.items() if name == "csv" and not (sort and is_special(path))]
        self.is_shown = outputs.format in ("csv", "plain") and not sort
        kept = next((path for path in self.paths if not is_special(path)), None)
        self.journal = Journal(kept, comparison.plan, comparison.pairs, comparison.shard) if kept else None
        if resume and kept and self.journal is not None and self._has_rows(kept):
            self.journal.load()
            dropped = f"; {self.journal.dropped} earlier ones are not in this run" * bool(self.journal.dropped)
            messages.say(f"Resuming {kept}: {len(self.journal)} of {len(comparison.pairs)} pairs are scored{dropped}")

    @contextlib.contextmanager
    def open(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            self._files = [stack.enter_context(GrowingFile(path, rewrite=self._resume)) for path in self.paths]
            if self.journal is not None:
                stack.enter_context(self.journal.open())
            header = csv.header(self._fields)
            self._write(header, header if self._outputs.format == "csv" else "")
            yield

    def add(self, row: Row) -> None:
        if self._files or self.is_shown:
            record = record_of(row)
            line = csv.line(record, self._fields, PATHS)
            shown = line if self._outputs.format == "csv" else plain.line(record, self._scores)
            self._write(line, "" if self._failed_only and row.passed else shown)

    def _write(self, saved: str, shown: str) -> None:
        for file in self._files:
            file.append(saved.encode())
        if self.is_shown and shown:
            with self._outputs.standard_output() as stream:
                stream.write(shown)

    def _has_rows(self, path: str) -> bool:
        if not os.path.exists(path):
            return False
        header = csv.header(self._fields).encode()
        with open(path, "rb") as file:
            start = file.read(len(header) + 1)
        if not header.startswith(start[: len(header)]):
            remedy = "give the same -m and -c, or leave out --resume to start over"
            raise InputError("it was made with other settings (its columns differ)", remedy, subject=path)
        return len(start) > len(header)
