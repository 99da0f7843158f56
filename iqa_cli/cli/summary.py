"""`iqa summary`."""

from typing import NamedTuple

import click

from iqa_cli.cli import messages
from iqa_cli.cli.flags import OutputFlags, output_flags, pass_flags, plugin_flag
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.scoring_flags import PATH, ScoringFlags


class SummaryFlags(NamedTuple):
    files: tuple[str, ...]
    by: tuple[str, ...]
    across: str | None
    against: tuple[str, ...]
    curve: str | None
    scores: tuple[str, ...]
    scoring: ScoringFlags
    output: OutputFlags


@click.command(short_help="Say which group of saved results wins, and how surely.")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@click.option(
    "--by",
    multiple=True,
    metavar="FIELD,...",
    help="Give a row for each group. [default: folder, or a sweep's kind,level]",
)
@click.option("--across", metavar="FIELD", help="Make this field's values the columns, and mark the best of each.")
@click.option("--against", multiple=True, metavar="FIELD=VALUE", help="Test each group against this one, by image.")
@click.option("--curve", metavar="FIELD", help="The setting along a rate-quality curve. With --against, give BD-rates.")
@click.option(
    "-m",
    "--metric",
    "scores",
    multiple=True,
    metavar="NAMES",
    help="Only these metrics or columns. The first decides which group leads. [default: all]",
)
@plugin_flag
@output_flags
@pass_flags(SummaryFlags)
def summary(flags: SummaryFlags) -> int:
    """Say which group of saved results wins, and whether that could be chance.

    Each FILE is the CSV or JSON of compare, check or sweep; several are joined. A field is a pattern's {field}, a kept
    column, a sweep's kind or level, folder (the test folder) or file (the FILE).

    \b
      iqa summary scores.csv --by tool --across k --plot curves.png
      iqa summary scores.csv --against folder=jpeg
      iqa summary sweep.csv --curve level --against kind=jpeg
    """
    # These load pandas and SciPy, which `iqa --help` should not wait for.
    from iqa_cli.studies.summary.plot import draw
    from iqa_cli.studies.summary.question import Question
    from iqa_cli.studies.summary.report import report_of
    from iqa_cli.studies.summary.study import Summary

    flags.scoring.load_plugins()
    question = Question.parse(flags.by, flags.across, flags.against, flags.curve, flags.scores)
    outputs = Outputs(flags.output, [*flags.files, *flags.scoring.plugins])
    study = Summary(flags.files, question)
    for message in study.results.messages:
        messages.warn(message)
    report = report_of(study)
    outputs.write(report, lambda: draw(study))
    if outputs.format in ("csv", "plain"):  # The other formats have a place for these.
        for remark in report.remarks:
            messages.note(remark)
        messages.say(report.conclusion)
    return 0
