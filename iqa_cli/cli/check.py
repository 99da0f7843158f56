"""`iqa check`."""

from collections.abc import Callable
from functools import partial

import click

from iqa_cli.cli import messages
from iqa_cli.cli.advice import how_to_accept, how_to_see
from iqa_cli.cli.check_flags import CheckFlags, check_flags
from iqa_cli.cli.check_setup import set_up_check
from iqa_cli.cli.compare_setup import layers_of
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.running import Run
from iqa_cli.errors import InputError
from iqa_cli.reports.comparison import notes_on_passed_rows, problems_of
from iqa_cli.runs.comparison import Comparison
from iqa_cli.wording import count


@click.command(short_help="Fail if screenshots or plots have changed, but not on rendering noise.")
@check_flags
def check(flags: CheckFlags) -> int:
    """Fail if screenshots or plots have changed, but not on rendering noise.

    EXPECTED and ACTUAL are two files, two folders whose files pair by name, or patterns. A pair fails if its size has
    changed, or if its `spot` score is above 1. Thresholds from flags or the settings file replace that limit. The flags
    with which `iqa compare` reads and scores images work here too.

    \b
      iqa check expected/ actual/
      iqa check expected/ actual/ --exclude diffs/ -o report.html
    """
    setup = set_up_check(flags, layers_of(flags.comparing))
    comparison = setup.comparison
    comparing = flags.comparing._replace(paths=(flags.expected, flags.actual))
    run = Run(setup, comparing, Outputs(comparing.output, setup.inputs(), for_compare=True), is_resumable=False)
    run.carry_out()
    say = messages.say if run.outputs.shows_report else partial(_print, run)
    if comparison.tally.exit_code:
        _say_problems(comparison, say)
        if setup.dead_end:
            say("No file has a partner, so check both paths first")
        for line in how_to_accept(flags, setup) + how_to_see(comparison, run.outputs):
            say(line)
    elif setup.dead_end:  # Every file is allowed to lack a partner, and so a wrong path would pass.
        cause = f"nothing was checked, since no file in {flags.actual} has a reference in {flags.expected}"
        raise InputError(cause, "check the paths, or create the references with `iqa approve`")
    else:
        say(_all_is_well(comparison))
    return comparison.tally.exit_code


def _print(run: Run, text: str, label: str = "", style: str = "") -> None:
    with run.outputs.standard_output() as stream:
        print(messages.line_for(stream, text, label, style), file=stream)


def _all_is_well(comparison: Comparison) -> str:
    """One line, which still owns up to whatever the run may owe its pass to."""
    sentences = [comparison.tally.summary, *comparison.messages]
    notes = notes_on_passed_rows(comparison)
    sentences += notes[:1]
    if len(notes) > 1:
        sentences.append(f"-f table shows {count(len(notes) - 1, 'more note')}")
    return ". ".join(sentences)


def _say_problems(comparison: Comparison, say: Callable[..., None]) -> None:
    for message in comparison.messages:
        messages.say(message)
    for row in comparison.rows:
        for problem in problems_of(row):
            if row.error:
                messages.error(problem)
            else:
                say(problem, row.status, messages.STATUS_STYLES[row.status])
        if row.status == "failed" and row.notes:
            say(f"{row.path}: {row.note}", "note", "dim")
    say(comparison.tally.summary)
