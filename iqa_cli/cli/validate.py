"""`iqa validate`."""

import os
from typing import Any

import click
from click.core import ParameterSource

from iqa_cli.cli import messages, options
from iqa_cli.cli.options import PATH, Flags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.errors import InputError
from iqa_cli.runs.workers import open_workers
from iqa_cli.studies.validate.databases import read_database
from iqa_cli.studies.validate.jnd import parse_jnds
from iqa_cli.studies.validate.lists import read_computed, read_rated_pairs
from iqa_cli.studies.validate.plot import draw
from iqa_cli.studies.validate.ratings import Evidence, RatedPairs
from iqa_cli.studies.validate.report import report_of
from iqa_cli.studies.validate.results import Results, jnds_to_score
from iqa_cli.studies.validate.scoring import gather, score_pairs

MOST_PROBLEMS = 10

_WITHOUT_IMAGES = ("source", "score", "columns", "infinite", "seed", "format", "outputs", "plot", "jobs")
_BARE_FORMATS = ("csv", "json", "plain")  # They have no place for remarks.


@click.command(short_help="Measure how well metrics agree with people's scores.")
@click.argument("source", type=PATH)
@options.metric_options
@click.option("--jnd", "jnds", default="0", metavar="VALUES", help="Forgive ΔE76 below a value, or each of 0-6:0.2.")
@click.option("--score", metavar="COLUMN", help="The CSV's column of people's scores. [default: score]")
@click.option("--columns", multiple=True, metavar="NAMES", help="Judge these columns of the CSV, and read no images.")
@click.option("--infinite", type=float, metavar="X", help="The number that stands for infinity in those columns.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Seeds the resampling. [default: 0]")
@options.output_options
@options.fit_option
@options.reading_options
@options.worker_options
def validate(source: str, **flags: Any) -> int:
    """Measure how well metrics agree with people's scores.

    SOURCE is a CSV with the columns reference,test,score and perhaps distortion; or the folder of LIVE, CSIQ, TID2008,
    TID2013, IVC or KADID-10k; or, with --columns, a CSV of scores that are already computed.

    \b
      iqa validate tid2013/ -m psnr,ssim,gmsd -c gray --plot scatter.png
      iqa validate ratings.csv -m ssim -c l --jnd 0-6:0.2
      iqa validate results.csv --score mos --columns FSIM,PSNR --infinite 100000
    """
    jnds = parse_jnds(flags["jnds"])
    evidence, settings, outputs = _computed(source, flags) if flags["columns"] else _scored(source, jnds, flags)
    _say_problems(evidence)
    results = Results.of(evidence, jnds, flags["seed"])
    report = report_of(results, settings)
    outputs.write(report, lambda: draw(results))
    for remark in report.remarks if outputs.format in _BARE_FORMATS else ():
        messages.say(remark)
    if results.ranking[0].srocc is None:
        raise InputError("no metric has a correlation", "give more pairs, with scores that differ", subject=source)
    return 2 if evidence.failed.any() else 0


def _computed(source: str, flags: Flags) -> tuple[Evidence, dict[str, Any], Outputs]:
    context = click.get_current_context()
    for option in context.command.params:
        is_given = context.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE
        if is_given and option.name not in _WITHOUT_IMAGES:
            raise click.UsageError(f"{option.opts[0]} has no effect with --columns, whose scores are already computed")
    columns = [name.strip() for names in flags["columns"] for name in names.split(",") if name.strip()]
    if not columns:
        raise click.UsageError("--columns names no column")
    outputs, score = Outputs(flags, [source]), _score_column(flags)
    evidence = read_computed(source, score, columns, flags["infinite"])
    return evidence, {"score": score, "columns": evidence.columns, "infinite": flags["infinite"]}, outputs


def _scored(source: str, jnds: list[float], flags: Flags) -> tuple[Evidence, dict[str, Any], Outputs]:
    if flags["infinite"] is not None:
        raise click.UsageError("--infinite has no effect without --columns")
    settings, rated, needed = options.settings_from(flags), _rated_pairs(source, flags), jnds_to_score(jnds)
    images = [path for rating in rated.ratings for path in (rating.pair.reference, rating.pair.test)]
    outputs = Outputs(flags, [*rated.files, *flags["plugins"], *images])
    for message in rated.messages:
        messages.say(message)
    with open_workers(flags["jobs"], flags["scheduler"]) as workers:
        scored = messages.with_progress(score_pairs(rated, settings, needed, workers), len(rated.ratings))
        return gather(rated, settings, needed, scored), settings.recorded(), outputs


def _rated_pairs(source: str, flags: Flags) -> RatedPairs:
    if not os.path.exists(source):
        raise InputError("no such file or folder", "give a CSV of scores, or a database's folder", subject=source)
    if not os.path.isdir(source):
        return read_rated_pairs(source, _score_column(flags))
    if flags["score"] is not None:
        raise click.UsageError("--score names a column of a CSV, and has no effect on a database's folder")
    return read_database(source)


def _score_column(flags: Flags) -> str:
    return (flags["score"] or "").strip() or "score"


def _say_problems(evidence: Evidence) -> None:
    for message in evidence.messages:
        messages.say(message, "note", "dim")
    for problem in evidence.problems[:MOST_PROBLEMS]:
        messages.error(problem)
    if len(evidence.problems) > MOST_PROBLEMS:
        messages.error(f"and {len(evidence.problems) - MOST_PROBLEMS} more")
    if evidence.failed.all():
        raise InputError("nothing to validate, since no pair could be scored", subject=evidence.name)
