"""`iqa compare`."""

import click

from iqa_cli.cli import messages
from iqa_cli.cli.compare_flags import CompareFlags, compare_flags
from iqa_cli.cli.compare_setup import Setup, set_up
from iqa_cli.cli.flags import with_every_option
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.running import Run
from iqa_cli.errors import InputError
from iqa_cli.files import is_pipe_or_device
from iqa_cli.reports.comparison import has_verdict, notes_on_passed_rows, problems_of
from iqa_cli.runs.comparison import Comparison


@with_every_option
@click.command(short_help="Score test images against their references.")
@compare_flags
def compare(flags: CompareFlags) -> int:
    """Score test images against their references.

    REF is an image, a folder, or a colour such as '#ffab0e'. Each TEST is an image or a folder. Either may be a
    pattern with fields in braces: those that both sides have pair the files, and each becomes a column. Besides the
    usual formats, -o writes an HTML report (.html) and JUnit (.xml).

    \b
      iqa compare photo.png photo.jpg -m ssim -c gray -f plain
      iqa compare originals/ jpeg/ webp/ -o scores.csv
      iqa compare 'ref/{name}.png' 'out/{name}_{tool}_{k}.png' -o scores.csv
      iqa compare expected/ actual/ --min ssim=0.95 -o report.html
    """
    setup = set_up(flags)
    comparison = setup.comparison
    run = Run(setup, flags, _outputs(setup, flags))
    for message in comparison.messages:
        messages.say(message)
    is_finished = run.carry_out()
    if not is_finished:
        return comparison.tally.exit_code
    _say_verdict(comparison, run.outputs.format, flags.failed_only)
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


def _say_verdict(comparison: Comparison, format: str, failed_only: bool) -> None:
    """Say what went wrong, the notes that the output lacks, whether anything was checked, and the counts."""
    is_plain = format == "plain"
    if has_verdict(comparison) or is_plain:
        for row in comparison.rows:
            for problem in problems_of(row):
                messages.say(problem, row.status, messages.STATUS_STYLES[row.status])
            if is_plain and row.scores and row.notes:
                messages.note(f"{row.path}: {row.note}")
    if failed_only and not is_plain:
        for note in notes_on_passed_rows(comparison):
            messages.note(note)
    if comparison.is_a_check or failed_only or (has_verdict(comparison) and comparison.tally.total > 1):
        if comparison.caveat:
            messages.say(comparison.caveat)
        messages.say(comparison.tally.summary)
