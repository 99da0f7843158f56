"""The arguments and flags of `iqa compare`."""

from typing import NamedTuple

import click

from iqa_cli.cli import flags
from iqa_cli.cli.flags import OutputFlags, WorkerFlags, option_flags
from iqa_cli.cli.scoring_flags import PATH, ScoringFlags


class CompareFlags(NamedTuple):
    """The fields with a default are flags that `iqa check` or `iqa approve` lacks."""

    scoring: ScoringFlags
    output: OutputFlags
    workers: WorkerFlags
    failed_only: bool
    config: str | None
    no_config: bool
    paths: tuple[str, ...] = ()
    pairs: str | None = None
    keep: tuple[str, ...] = ()
    sort: str | None = None
    by: str | None = None
    maps: str | None = None
    baseline: str | None = None
    shard: str | None = None
    resume: bool = False


maps_flag = click.option("--maps", type=PATH, metavar="DIR", help="Draw heat maps of where the images differ.")
failed_only_flag = click.option("--failed-only", is_flag=True, help="Show only the rows that need attention.")
shard_flag = click.option("--shard", metavar="I/N", help="Score only the Ith of N equal parts of the pairs.")
config_flags = flags.stack(
    click.option(
        "--config", type=PATH, metavar="FILE", help="Settings. [default: the nearest iqa.toml or pyproject.toml]"
    ),
    click.option("--no-config", is_flag=True, help="Read no settings file."),
)

compare_flags = flags.stack(
    click.argument("paths", nargs=-1, type=PATH, metavar="REF TEST..."),
    click.option("--pairs", type=PATH, metavar="FILE", help="Score a CSV list with the columns reference,test."),
    click.option("--keep", multiple=True, metavar="COLUMNS", help="Carry these columns of the list into the output."),
    option_flags("match", "exclude"),
    flags.metric_flags,
    option_flags("jnd"),
    flags.output_flags,
    flags.sort_flag,
    click.option("--by", type=click.Choice(["exposure"]), help="Add the EXIF exposure time, and plot against it."),
    maps_flag,
    failed_only_flag,
    option_flags("min", "max"),
    click.option("--baseline", type=PATH, metavar="FILE", help="Fail scores that are worse than in this CSV or JSON."),
    option_flags("tolerance", "allow_new", "allow_missing", "ignore", "mask", "ignored", "crop", "shave", "fit"),
    flags.reading_flags,
    config_flags,
    flags.worker_flags,
    shard_flag,
    click.option("--resume", is_flag=True, help="Go on with the CSV of -o, scoring only what it lacks or has changed."),
    flags.pass_flags(CompareFlags),
)
