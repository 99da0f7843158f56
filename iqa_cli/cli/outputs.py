"""Where a command's report goes: standard output, and the files of `-o` and `--plot`."""

import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TextIO

from iqa_cli import reports
from iqa_cli.cli.flags import OutputFlags
from iqa_cli.files import atomic_write, require_writable, write_errors
from iqa_cli.reports.report import Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Outputs:
    """The outputs that the flags ask for. Make it before the slow work, since that is when they are checked.

    Args:
        inputs: Every file that the run reads, none of which may be overwritten.
        for_compare: Whether HTML and JUnit can be written.

    Attributes:
        shows_report: Whether standard output gets the report.
        files: Each file's format.
        reader_has_left: Whether standard output has been closed, as `head` closes it.
    """

    def __init__(self, flags: OutputFlags, inputs: Iterable[str], for_compare: bool = False) -> None:
        self.format = flags.format or "table"
        self.shows_report = flags.format is not None
        self.files = {path: reports.format_of(path, for_compare) for path in flags.outputs}
        self.plot = flags.plot
        self.reader_has_left = False
        paths = list(self.files)
        if self.plot is not None:
            from iqa_cli.reports.plots.figure import plot_format

            plot_format(self.plot)  # It refuses any other extension.
            paths.append(self.plot)
        require_writable(paths, inputs)

    def write(self, report: Report, draw: Callable[[], "Figure"]) -> None:
        """Write every output: the files first, so that a reader who stops early costs nothing."""
        for path in self.files:
            self.save(path, report)
        self.save_plot(draw)
        self.show(report)

    def save(self, path: str, report: Report) -> None:
        with atomic_write(path) as file, io.TextIOWrapper(file, encoding="utf-8", newline="") as stream:
            reports.write(self.files[path], report, stream)

    def save_plot(self, draw: Callable[[], "Figure"]) -> None:
        if self.plot:
            from iqa_cli.reports.plots.figure import save_plot

            save_plot(draw(), self.plot)

    def show(self, report: Report) -> None:
        with self.standard_output() as stream:
            reports.write(self.format, report, stream)

    @contextlib.contextmanager
    def standard_output(self) -> Iterator[TextIO]:
        """The stream, in UTF-8 unless it is a table for the terminal."""
        if sys.stdout is None:
            yield io.StringIO()
            return
        if self.format != "table" and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        with write_errors("standard output"):
            try:
                yield sys.stdout
                sys.stdout.flush()
            except OSError as error:
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it again at exit.
                self.reader_has_left = True
                if not isinstance(error, BrokenPipeError):
                    raise
