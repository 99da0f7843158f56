"""`iqa validate`."""

import os
from typing import Any, NamedTuple

import click
from click.core import ParameterSource

from iqa_cli.cli import messages
from iqa_cli.cli.flags import (
    OutputFlags,
    WorkerFlags,
    metric_flags,
    option_flags,
    output_flags,
    pass_flags,
    reading_flags,
    worker_flags,
)
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.scoring_flags import PATH, ScoringFlags
from iqa_cli.errors import InputError
from iqa_cli.reports.notes import group_notes
from iqa_cli.runs.workers import open_workers
from iqa_cli.studies.validate.databases import read_database
from iqa_cli.studies.validate.jnd import parse_jnds
from iqa_cli.studies.validate.lists import read_computed, read_rated_pairs
from iqa_cli.studies.validate.plot import draw
from iqa_cli.studies.validate.ratings import RatedPairs, ScoreTable
from iqa_cli.studies.validate.report import plain_labels, report_of
from iqa_cli.studies.validate.results import Results, jnds_to_score
from iqa_cli.studies.validate.scoring import gather, score_pairs
from iqa_cli.wording import comma_separated

MOST_NOTES = 5
MOST_PROBLEMS = 10

_FLAGS_WITHOUT_IMAGES = ("source", "score", "columns", "infinite", "seed", "format", "outputs", "plot", "jobs")
_BARE_FORMATS = ("csv", "json", "plain")  # They have no place for remarks.


class ValidateFlags(NamedTuple):
    source: str
    jnds: str
    score: str | None
    columns: tuple[str, ...]
    infinite: float | None
    seed: int
    scoring: ScoringFlags
    output: OutputFlags
    workers: WorkerFlags

    @property
    def score_column(self) -> str:
        return (self.score or "").strip() or "score"


class _Gathered(NamedTuple):
    """The scores to study, the options that decided them, and where the report goes."""

    scores: ScoreTable
    settings: dict[str, Any]
    outputs: Outputs


@click.command(short_help="Measure how well metrics agree with people's scores.")
@click.argument("source", type=PATH)
@metric_flags
@click.option("--jnd", "jnds", default="0", metavar="VALUES", help="Forgive ΔE76 below a value, or each of 0-6:0.2.")
@click.option("--score", metavar="COLUMN", help="The CSV's column of people's scores. [default: score]")
@click.option("--columns", multiple=True, metavar="NAMES", help="Judge these columns of the CSV, and read no images.")
@click.option("--infinite", type=float, metavar="X", help="The number that stands for infinity in those columns.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Seeds the resampling. [default: 0]")
@output_flags
@option_flags("shave", "fit")
@reading_flags
@worker_flags
@pass_flags(ValidateFlags)
def validate(flags: ValidateFlags) -> int:
    """Measure how well metrics agree with people's scores.

    SOURCE is a CSV with the columns reference,test,score and perhaps distortion; or the folder of LIVE, CSIQ, TID2008,
    TID2013, IVC or KADID-10k; or, with --columns, a CSV of scores that are already computed.

    \b
      iqa validate tid2013/ -m psnr,ssim,gmsd -c gray --plot scatter.png
      iqa validate ratings.csv -m ssim -c l --jnd 0-6:0.2
      iqa validate results.csv --score mos --columns FSIM,PSNR --infinite 100000
    """
    jnds = parse_jnds(flags.jnds)
    scores, settings, outputs = _read_scores(flags) if flags.columns else _compute_scores(flags, jnds)
    _say_problems(scores)
    results = Results.of(scores, jnds, flags.seed)
    report = report_of(results, settings)
    outputs.write(report, lambda: draw(results))
    if outputs.format == "plain":
        for label in plain_labels(results):
            messages.say(label)
    if outputs.format in _BARE_FORMATS:
        for remark in report.remarks:
            messages.say(remark)
    if results.ranking[0].srocc is None:
        remedy = "give more pairs, with scores that differ"
        raise InputError("no metric has a correlation", remedy, subject=flags.source)
    return 2 if scores.failed.any() else 0


def _read_scores(flags: ValidateFlags) -> _Gathered:
    """The scores in the columns of a list."""
    context = click.get_current_context()
    for option in context.command.params:
        is_given = context.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE
        if is_given and option.name not in _FLAGS_WITHOUT_IMAGES:
            raise click.UsageError(f"{option.opts[0]} has no effect with --columns, whose scores are already computed")
    columns = comma_separated(flags.columns)
    if not columns:
        raise click.UsageError("--columns names no column")
    outputs = Outputs(flags.output, [flags.source])
    scores = read_computed(flags.source, flags.score_column, columns, flags.infinite)
    settings = {"score": flags.score_column, "columns": scores.columns, "infinite": flags.infinite}
    return _Gathered(scores, settings, outputs)


def _compute_scores(flags: ValidateFlags, jnds: list[float]) -> _Gathered:
    """The scores of the images that a list or a database names."""
    if flags.infinite is not None:
        raise click.UsageError("--infinite has no effect without --columns")
    settings = flags.scoring.settings()
    rated = _rated_pairs(flags)
    images = [path for rating in rated.ratings for path in (rating.pair.reference, rating.pair.test)]
    outputs = Outputs(flags.output, [*rated.files, *flags.scoring.plugins, *images])
    for message in rated.messages:
        messages.say(message)
    needed = jnds_to_score(jnds)
    with open_workers(flags.workers.jobs, flags.workers.scheduler, settings.columns) as workers:
        scored = messages.with_progress(score_pairs(rated, settings, needed, workers), len(rated.ratings))
        return _Gathered(gather(rated, settings, needed, scored), settings.recorded(), outputs)


def _rated_pairs(flags: ValidateFlags) -> RatedPairs:
    if not os.path.exists(flags.source):
        remedy = "give a CSV of scores, or a database's folder"
        raise InputError("no such file or folder", remedy, subject=flags.source)
    if not os.path.isdir(flags.source):
        return read_rated_pairs(flags.source, flags.score_column)
    if flags.score is not None:
        raise click.UsageError("--score names a column of a CSV, and has no effect on a database's folder")
    return read_database(flags.source)


def _say_problems(scores: ScoreTable) -> None:
    notes = group_notes(scores.notes, most=MOST_NOTES, commonest_first=True, rest="`iqa compare` shows {} more notes")
    for message in [*scores.messages, *notes]:
        messages.note(message)
    for problem in scores.problems[:MOST_PROBLEMS]:
        messages.error(problem)
    if len(scores.problems) > MOST_PROBLEMS:
        messages.error(f"and {len(scores.problems) - MOST_PROBLEMS} more")
    if scores.failed.all():
        raise InputError("nothing to validate, since no pair could be scored", subject=scores.name)
