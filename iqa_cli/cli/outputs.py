"""Where a command's report goes: standard output, and the files of `-o` and `--plot`."""

import contextlib
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TextIO

from iqa_cli import reports
from iqa_cli.cli.options import Flags
from iqa_cli.files import explaining, replacing, require_writable
from iqa_cli.reports.report import Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Outputs:
    """The outputs that the flags ask for. Make it before the slow work, since that is when they are checked.

    Args:
        inputs: Every file that the run reads, none of which may be overwritten.
        of_pairs: Whether HTML and JUnit can be written.

    Attributes:
        files: Each file's format.
    """

    def __init__(self, flags: Flags, inputs: Iterable[str], of_pairs: bool = False) -> None:
        self.format: str = flags["format"]
        self.files = {path: reports.format_of(path, of_pairs) for path in flags["outputs"]}
        self.plot: str | None = flags["plot"]
        self.is_read = True
        if self.plot is not None:
            from iqa_cli.reports.plots.figure import plot_format

            plot_format(self.plot)
        require_writable([*self.files, *filter(None, [self.plot])], inputs)

    def write(self, report: Report, draw: Callable[[], "Figure"]) -> None:
        """Write every output: the files first, so that a reader who stops early costs nothing."""
        for path in self.files:
            self.save(path, report)
        self.save_plot(draw)
        self.show(report)

    def save(self, path: str, report: Report) -> None:
        with replacing(path) as file, io.TextIOWrapper(file, encoding="utf-8", newline="") as stream:
            reports.write(self.files[path], report, stream)

    def save_plot(self, draw: Callable[[], "Figure"]) -> None:
        if self.plot:
            from iqa_cli.reports.plots.figure import plot_format, render

            picture = render(draw(), plot_format(self.plot))
            with replacing(self.plot) as file:
                file.write(picture)

    def show(self, report: Report) -> None:
        with self.standard_output() as stream:
            reports.write(self.format, report, stream)

    @contextlib.contextmanager
    def standard_output(self) -> Iterator[TextIO]:
        """The stream, in UTF-8 unless it is a table for the terminal. A reader may leave, as `head` does."""
        if sys.stdout is None:
            yield io.StringIO()
            return
        if self.format != "table" and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        with explaining("standard output"):
            try:
                yield sys.stdout
                sys.stdout.flush()
            except OSError as error:
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it again at exit.
                self.is_read = False
                if not isinstance(error, BrokenPipeError):
                    raise
