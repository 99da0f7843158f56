"""The arguments and flags of `iqa compare`."""

from typing import NamedTuple

import click

from iqa_cli.cli import flags
from iqa_cli.cli.flags import OutputFlags, WorkerFlags, option_flags
from iqa_cli.cli.scoring_flags import PATH, ScoringFlags


class CompareFlags(NamedTuple):
    paths: tuple[str, ...]
    pairs: str | None
    sort: str | None
    by: str | None
    maps: str | None
    failed_only: bool
    baseline: str | None
    config: str | None
    no_config: bool
    shard: str | None
    resume: bool
    scoring: ScoringFlags
    output: OutputFlags
    workers: WorkerFlags


compare_flags = flags.stack(
    click.argument("paths", nargs=-1, type=PATH, metavar="REF TEST..."),
    click.option("--pairs", type=PATH, metavar="FILE", help="Score a CSV list with the columns reference,test."),
    option_flags("match"),
    flags.metric_flags,
    option_flags("jnd"),
    flags.output_flags,
    flags.sort_flag,
    click.option("--by", type=click.Choice(["exposure"]), help="Add the EXIF exposure time, and plot against it."),
    click.option("--maps", type=PATH, metavar="DIR", help="Draw heat maps of where the images differ."),
    click.option("--failed-only", is_flag=True, help="Show only the rows that need attention."),
    option_flags("min", "max"),
    click.option("--baseline", type=PATH, metavar="FILE", help="Fail scores that are worse than in this CSV or JSON."),
    option_flags("tolerance", "allow_new", "allow_missing", "ignore", "mask", "ignored", "crop", "fit"),
    flags.reading_flags,
    click.option(
        "--config", type=PATH, metavar="FILE", help="Settings. [default: the nearest iqa.toml or pyproject.toml]"
    ),
    click.option("--no-config", is_flag=True, help="Read no settings file."),
    flags.worker_flags,
    click.option("--shard", metavar="I/N", help="Score only the Ith of N equal parts of the pairs."),
    click.option("--resume", is_flag=True, help="Go on with the CSV of -o, scoring only what it lacks or has changed."),
    flags.pass_flags(CompareFlags),
)
