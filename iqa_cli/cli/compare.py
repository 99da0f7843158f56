"""`iqa compare`."""

import sys
from typing import TYPE_CHECKING

import click

from iqa_cli.cli import messages
from iqa_cli.cli.compare_flags import CompareFlags, compare_flags
from iqa_cli.cli.compare_setup import Setup, set_up
from iqa_cli.cli.flags import with_every_option
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.streaming import RowStreams
from iqa_cli.errors import InputError
from iqa_cli.files import is_pipe_or_device
from iqa_cli.reports.comparison import has_verdict, notes_on_passed_rows, problems_of, report_of
from iqa_cli.reports.report import DrawingOptions
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from iqa_cli.reports.maps.folder import MapFolder

_STATUS_STYLES = {"error": "red", "failed": "red", "unmatched": "yellow"}

_COMPLETE_FORMATS = ("csv", "json", "junit")
"""Files that programs read keep every row, even with --failed-only."""


@with_every_option
@click.command(short_help="Score test images against their references.")
@compare_flags
def compare(flags: CompareFlags) -> int:
    """Score test images against their references.

    REF is an image, a folder, or a colour such as '#ffab0e'. Each TEST is an image or a folder. Besides the usual
    formats, -o writes an HTML report (.html) and JUnit (.xml).

    \b
      iqa compare photo.png photo.jpg -m ssim -c gray -f plain
      iqa compare originals/ jpeg/ webp/ -o scores.csv
      iqa compare expected/ actual/ -m md -c rgb --max md=8 -o report.html
    """
    setup = set_up(flags)
    comparison = setup.comparison
    sort_key = comparison.sort_key(flags.sort) if flags.sort else None
    outputs = _outputs(setup, flags)
    streams = RowStreams(outputs, comparison, flags)
    maps = _map_folder(setup, flags)
    for message in comparison.messages:
        messages.say(message)
    for warning in comparison.warnings:
        messages.warn(warning)

    is_finished = _score(comparison, streams, outputs, flags)
    if not is_finished:
        return comparison.tally.exit_code
    if sort_key:
        comparison.sort(sort_key)
    _write_the_rest(comparison, streams, outputs, flags)
    if maps:
        for problem in maps.draw(comparison, _drawing_options(flags)):
            messages.warn(f"no heat map: {problem}")
    _say_verdict(comparison, outputs.format, flags.failed_only)
    if setup.dead_end:
        raise InputError(setup.dead_end)
    return comparison.tally.exit_code


def _outputs(setup: Setup, flags: CompareFlags) -> Outputs:
    outputs = Outputs(flags.output, setup.inputs(), for_compare=True)
    if "junit" in outputs.files.values() and not setup.comparison.is_a_check:
        raise InputError("a JUnit file with nothing to check could never go red", "add --min, --max or --baseline")
    can_resume = any(format == "csv" and not is_pipe_or_device(path) for path, format in outputs.files.items())
    if flags.resume and not can_resume:
        raise InputError("--resume has no CSV file to go on with", "give the run's own, as in -o scores.csv")
    if setup.dead_end:  # A wrong path must not replace earlier scores with none.
        outputs.files = {path: format for path, format in outputs.files.items() if format not in ("csv", "json")}
    return outputs


def _map_folder(setup: Setup, flags: CompareFlags) -> "MapFolder | None":
    if flags.maps is None:
        return None
    from iqa_cli.reports.maps.folder import MapFolder

    return MapFolder(flags.maps, setup.all_pairs, flags.paths, setup.inputs(), setup.comparison.columns)


def _drawing_options(flags: CompareFlags) -> DrawingOptions:
    return DrawingOptions(flags.workers.jobs, flags.failed_only, messages.with_progress)


def _score(comparison: Comparison, streams: RowStreams, outputs: Outputs, flags: CompareFlags) -> bool:
    """Score the pairs, and say whether all were. It stops early if standard output is all there is, and is closed."""
    has_other_uses = bool(outputs.files or outputs.plot or flags.maps or comparison.is_a_check)
    rows_show_progress = streams.has_standard_output and sys.stdout is not None and sys.stdout.isatty()
    with open_workers(flags.workers.jobs, flags.workers.scheduler) as workers, streams.open():
        rows = comparison.run(workers, streams.resume_file)
        if not rows_show_progress:
            rows = messages.with_progress(rows, len(comparison.pairs))
        for row in rows:
            streams.add(row)
            if outputs.reader_has_left and not has_other_uses:
                return False
    return True


def _write_the_rest(comparison: Comparison, streams: RowStreams, outputs: Outputs, flags: CompareFlags) -> None:
    """Write what has not been written row by row, or has been sorted since."""

    def draw() -> "Figure":
        from iqa_cli.reports.plots.comparison import draw

        return draw(comparison)

    for path, format in outputs.files.items():
        if path not in streams.paths or comparison.is_sorted:
            report = report_of(comparison, flags.failed_only and format not in _COMPLETE_FORMATS)
            report.drawing = _drawing_options(flags)
            outputs.save(path, report)
    outputs.save_plot(draw)
    if not streams.has_standard_output:
        outputs.show(report_of(comparison, flags.failed_only))


def _say_verdict(comparison: Comparison, format: str, failed_only: bool) -> None:
    """Say what went wrong, the notes that the output lacks, whether anything was checked, and the counts."""
    is_plain = format == "plain"
    if has_verdict(comparison) or is_plain:
        for row in comparison.rows:
            for problem in problems_of(row):
                messages.say(problem, row.status, _STATUS_STYLES[row.status])
            if is_plain and row.scores and row.notes:
                messages.note(f"{row.path}: {row.note}")
    if failed_only and not is_plain:
        for note in notes_on_passed_rows(comparison):
            messages.note(note)
    if comparison.is_a_check or failed_only or (has_verdict(comparison) and comparison.tally.total > 1):
        if comparison.caveat:
            messages.say(comparison.caveat)
        messages.say(comparison.tally.summary)
