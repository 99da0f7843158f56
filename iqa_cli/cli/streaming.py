"""The outputs of a comparison that gain each row as it finishes."""

import contextlib
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from iqa_cli.cli import messages
from iqa_cli.cli.compare_flags import CompareFlags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.errors import InputError
from iqa_cli.files import GrowingFile, is_pipe_or_device
from iqa_cli.reports import csv, plain
from iqa_cli.reports.comparison import PATHS, fields_of, record_of
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row

if TYPE_CHECKING:
    from iqa_cli.runs.resume import ResumeFile


class RowStreams:
    """CSV files, and CSV or `plain` on standard output.

    With `--sort`, files are still streamed, and rewritten at the end. Pipes and standard output wait for the end.

    Attributes:
        paths: The CSV files.
        has_standard_output: Whether rows are printed as they finish.
        resume_file: The one beside the first CSV that is a regular file, if there is any.
    """

    def __init__(self, outputs: Outputs, comparison: Comparison, flags: CompareFlags, is_resumable: bool) -> None:
        self._outputs = outputs
        self._flags = flags
        self._fields = fields_of(comparison)
        self._scores = [column.name for column in comparison.columns]
        self._files: list[GrowingFile] = []
        csv_paths = [path for path, format in outputs.files.items() if format == "csv"]
        regular = [path for path in csv_paths if not is_pipe_or_device(path)]
        self.paths = regular if flags.sort else csv_paths
        self.has_standard_output = outputs.format in ("csv", "plain") and not flags.sort
        self.resume_file = self._resume_file_of(regular[0], comparison) if regular and is_resumable else None

    @contextlib.contextmanager
    def open(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            self._files = [stack.enter_context(GrowingFile(path, rewrite=self._flags.resume)) for path in self.paths]
            if self.resume_file is not None:
                stack.enter_context(self.resume_file.open())
            header = csv.header(self._fields)
            self._save(header)
            if self.has_standard_output and self._outputs.format == "csv":
                self._show(header)
            yield

    def add(self, row: Row) -> None:
        if not self._files and not self.has_standard_output:
            return
        record = record_of(row)
        line = csv.line(record, self._fields, PATHS)
        self._save(line)
        if self.has_standard_output and not (self._flags.failed_only and row.passed):
            self._show(line if self._outputs.format == "csv" else plain.line(record, self._scores))

    def _save(self, line: str) -> None:
        for file in self._files:
            file.append(line.encode())

    def _show(self, line: str) -> None:
        with self._outputs.standard_output() as stream:
            stream.write(line)

    def _resume_file_of(self, path: str, comparison: Comparison) -> "ResumeFile":
        from iqa_cli.runs.resume import ResumeFile

        resume_file = ResumeFile(path, comparison.settings, comparison.pairs, comparison.shard)
        if self._flags.resume and self._has_rows(path):
            resume_file.load()
            _say_resuming(path, resume_file, len(comparison.pairs))
        return resume_file

    def _has_rows(self, path: str) -> bool:
        """Whether a CSV has anything after its header, which must be this run's."""
        if not os.path.exists(path):
            return False
        header = csv.header(self._fields).encode()
        with open(path, "rb") as file:
            start = file.read(len(header) + 1)
        if not header.startswith(start[: len(header)]):
            remedy = "give the same -m, -c and fields, or leave out --resume to start over"
            raise InputError("it was made with other settings (its columns differ)", remedy, subject=path)
        return len(start) > len(header)


def _say_resuming(path: str, resume_file: "ResumeFile", total: int) -> None:
    message = f"Resuming {path}: {len(resume_file)} of {total} pairs are scored"
    if resume_file.dropped:
        message += f"; {resume_file.dropped} earlier ones are not in this run"
    messages.say(message)
    if resume_file.is_older and len(resume_file):
        messages.warn(
            f"an earlier iqa began {path}, and its rows lack later corrections; without --resume all get them"
        )
