"""Standard error: one line per message, and a progress bar."""

import contextlib
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TextIO, TypeVar

from iqa_cli.errors import Problem

T = TypeVar("T")

SECONDS_BEFORE_BAR = 0.7
"""A shorter run shows no progress bar."""

STATUS_STYLES = {"error": "red", "failed": "red", "unmatched": "yellow"}


def say(text: str, label: str = "", style: str = "") -> None:
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(line_for(sys.__stderr__ or sys.stderr, text, label, style), file=sys.stderr, flush=True)


def line_for(stream: TextIO, text: str, label: str = "", style: str = "") -> str:
    """A message as a stream can show it."""
    from iqa_cli.reports.cells import printable
    from iqa_cli.reports.terminal import Terminal

    terminal = Terminal(stream)
    start = terminal.styled(f"{label}:", style) + " " if label else ""
    return start + terminal.encodable(printable(text))


def warn(text: str) -> None:
    say(text, "warning", "yellow")


def note(text: str) -> None:
    say(text, "note", "dim")


def error(problem: Problem | str) -> None:
    say(str(problem), "error", "red")


def with_progress(items: Iterable[T], total: int, doing: str = "Scoring") -> Iterator[T]:
    """The items, with a bar that appears on a terminal once they have taken a while, and is gone at the end."""
    remaining = iter(items)
    start = time.monotonic()
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    for done, item in enumerate(remaining, 1):
        yield item
        if is_terminal and done < total and time.monotonic() - start > SECONDS_BEFORE_BAR:
            yield from _with_bar(remaining, done, total, doing)


def _with_bar(items: Iterator[T], done: int, total: int, doing: str) -> Iterator[T]:
    from rich import progress
    from rich.console import Console

    columns = doing, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    console = Console(stderr=True, soft_wrap=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(doing, total=total, completed=done)
        for item in items:
            bar.advance(task)
            yield item
