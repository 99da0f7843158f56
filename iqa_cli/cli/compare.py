"""`iqa compare`."""

import itertools
import re
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from iqa_cli.cli import messages, options
from iqa_cli.cli.live import Live
from iqa_cli.cli.options import PATH, Flags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair, Pairing, pair_paths, read_pairs
from iqa_cli.reports.comparison import has_verdict, problems_of, report_of
from iqa_cli.reports.report import Drawing
from iqa_cli.scoring.baseline import Baseline
from iqa_cli.scoring.columns import require_columns
from iqa_cli.scoring.comparison import Comparison
from iqa_cli.scoring.config import find_config, read_config
from iqa_cli.scoring.plan import Layer, Plan
from iqa_cli.scoring.saved import read_saved
from iqa_cli.scoring.thresholds import by_column
from iqa_cli.scoring.workers import open_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from iqa_cli.reports.maps.folder import MapFolder

_LABELS = {"error": ("error", "red"), "failed": ("failed", "red"), "unmatched": ("unmatched", "yellow")}


@click.command(short_help="Score test images against their references.")
@click.argument("paths", nargs=-1, type=PATH, metavar="REF TEST...")
@click.option("--pairs", type=PATH, metavar="FILE", help="Score a CSV list with the columns reference,test.")
@click.option("--match", type=click.Choice(["auto", "name", "prefix"]), help="How folders pair. [default: auto]")
@options.metric_options
@options.jnd_option
@options.output_options
@options.sort_option
@click.option("--by", type=click.Choice(["exposure"]), help="Add the EXIF exposure time, and plot against it.")
@click.option("--maps", type=PATH, metavar="DIR", help="Draw heat maps of where the images differ.")
@click.option("--failed-only", is_flag=True, help="Show only the rows that need attention.")
@click.option("--min", multiple=True, metavar="COLUMN=X", help="Fail below X. A metric's name covers all its columns.")
@click.option("--max", multiple=True, metavar="COLUMN=X", help="Fail above X.")
@click.option("--baseline", type=PATH, metavar="FILE", help="Fail scores that are worse than in this CSV or JSON.")
@click.option("--tolerance", multiple=True, metavar="COLUMN=X", help="How much worse than the baseline may pass.")
@click.option("--allow-new", is_flag=True, help="Forgive a test image that has no reference or baseline.")
@click.option("--allow-missing", is_flag=True, help="Forgive a reference or baseline row that has no test image.")
@click.option("--ignore", multiple=True, metavar="X,Y,W,H", help="Leave a region out. Repeatable.")
@click.option("--mask", type=PATH, metavar="FILE", help="Leave out where this image is white, or opaque on clear.")
@click.option("--crop", metavar="X,Y,W,H", help="Score only this region.")
@options.fit_option
@options.reading_options
@click.option("--config", type=PATH, metavar="FILE", help="Settings. [default: the nearest iqa.toml or pyproject.toml]")
@click.option("--no-config", is_flag=True, help="Read no settings file.")
@options.worker_options
@click.option("--shard", metavar="I/N", help="Score only the Ith of N equal parts of the pairs.")
@click.option("--resume", is_flag=True, help="Go on with the CSV of -o, scoring only what it lacks or has changed.")
def compare(paths: tuple[str, ...], **flags: Any) -> int:
    """Score test images against their references.

    REF is an image, a folder, or a colour such as '#ffab0e'. Each TEST is an image or a folder. Besides the usual
    formats, -o writes an HTML report (.html) and JUnit (.xml).

    \b
      iqa compare photo.png photo.jpg -m ssim -c gray -f plain
      iqa compare originals/ jpeg/ webp/ -o scores.csv
      iqa compare expected/ actual/ --min ssim=0.99 -o report.html
    """
    layer = options.layer_from(flags)
    file = _config(flags)
    run = {**(file[0].values if file else {}), **layer.values}
    pairing = _pairing(paths, flags["pairs"], run.get("match", "auto"))
    plan = Plan(layer, file, pairing.pairs)
    for mask in plan.masks:
        plan.settings.open(mask).decode()
    baseline = _baseline(flags, [*file[:1], layer], pairing.pairs, plan)
    pairs, is_last = _shard(pairing.pairs, flags["shard"])
    comparison = Comparison(
        pairs, plan, baseline, run.get("allow_new", False), run.get("allow_missing", False), is_last
    )
    sort = require_columns(flags["sort"], plan.columns, "--sort")[0] if flags["sort"] else None

    outputs = Outputs(flags, _inputs(flags, file, pairing.pairs, plan), of_pairs=True)
    if "junit" in outputs.files.values() and not comparison.is_a_check:
        raise InputError("a JUnit file with nothing to check could never go red; add --min, --max or --baseline")
    live = Live(outputs, comparison, resume=flags["resume"], sort=bool(sort), failed_only=flags["failed_only"])
    maps = _maps(flags["maps"], paths, pairing.pairs, _inputs(flags, file, pairing.pairs, plan))
    for message in pairing.messages:
        messages.say(message)
    for warning in plan.warnings + (baseline.warnings(plan.recorded()) if baseline else []):
        messages.warn(warning)

    is_finished = _score(comparison, live, outputs, flags)
    if not is_finished:
        return comparison.exit_code
    if sort:
        comparison.sort(sort)
    _write(comparison, live, outputs, flags)
    for problem in maps.draw(comparison, _drawing(flags)) if maps else ():
        messages.warn(problem)
    _say_verdict(comparison, outputs.format)
    if not any((pair.reference and pair.test) or pair.problem for pair in pairing.pairs):
        raise InputError(
            "nothing to compare: no test image has a reference; check the paths, or add some with `iqa approve`"
        )
    return comparison.exit_code


def _config(flags: Flags) -> list[Layer]:
    if flags["no_config"] and flags["config"]:
        raise click.UsageError("--config and --no-config contradict each other")
    return [] if flags["no_config"] else read_config(flags["config"]) if flags["config"] else find_config()


def _pairing(paths: Sequence[str], listing: str | None, match: Any) -> Pairing:
    if listing is not None and not paths:
        return read_pairs(listing)
    if listing is not None or len(paths) < 2:
        raise click.UsageError("give a reference and at least one test image or folder, or else --pairs FILE")
    return pair_paths(paths[0], paths[1:], match)


def _baseline(flags: Flags, layers: Sequence[Layer], pairs: Sequence[Pair], plan: Plan) -> Baseline | None:
    if flags["baseline"] is None:
        if flags["tolerance"]:
            raise click.UsageError("--tolerance has no effect without --baseline")
        return None
    given = [by_column(layer.values.get("tolerance", {}), plan.columns) for layer in layers]
    tolerances = {column: value for values in given for column, value in values.items()}
    return Baseline(read_saved(flags["baseline"]), pairs, plan.columns, tolerances)


def _shard(pairs: list[Pair], shard: str | None) -> tuple[list[Pair], bool]:
    """A run of consecutive pairs, so that the shards' rows join into those of the whole, and whether it is the last."""
    if shard is None:
        return pairs, True
    part, count = map(int, shard.split("/")) if re.fullmatch("[0-9]+/[0-9]+", shard) else (0, 0)
    if not 1 <= part <= count:
        raise InputError(f"--shard {shard}: this is not I/N with I from 1 to N; give 1/4 for the first of four")
    return pairs[len(pairs) * (part - 1) // count : len(pairs) * part // count], part == count


def _inputs(flags: Flags, file: Sequence[Layer], pairs: Sequence[Pair], plan: Plan) -> Iterator[str]:
    others = [flags["pairs"], flags["baseline"], *flags["plugins"], *plan.masks, *(layer.origin for layer in file)]
    return filter(None, itertools.chain(others, (path for pair in pairs for path in (pair.reference, pair.test))))


def _maps(folder: str | None, paths: Sequence[str], pairs: Sequence[Pair], inputs: Iterator[str]) -> "MapFolder | None":
    if folder is None:
        return None
    from iqa_cli.reports.maps.folder import MapFolder

    return MapFolder(folder, pairs, paths, inputs)


def _drawing(flags: Flags) -> Drawing:
    return Drawing(flags["jobs"], flags["failed_only"], messages.with_progress)


def _score(comparison: Comparison, live: Live, outputs: Outputs, flags: Flags) -> bool:
    """Score every pair, unless nobody is left who wants the result. Whether it went to the end."""
    is_wanted = bool(outputs.files or outputs.plot or flags["maps"] or comparison.is_a_check)
    has_bar = not (live.is_shown and sys.stdout is not None and sys.stdout.isatty())
    with open_workers(flags["jobs"], flags["scheduler"]) as workers, live.open():
        for row in messages.with_progress(comparison.run(workers, live.journal), len(comparison.pairs), shown=has_bar):
            live.add(row)
            if not outputs.is_read and not is_wanted:
                return False
    return True


def _write(comparison: Comparison, live: Live, outputs: Outputs, flags: Flags) -> None:
    """Write what has not been written row by row. Files that programs read keep every row."""

    def draw() -> "Figure":
        from iqa_cli.reports.plots.comparison import draw

        return draw(comparison)

    for path, name in outputs.files.items():
        if path not in live.paths or flags["sort"]:
            report = report_of(comparison, flags["failed_only"] and name not in ("csv", "json", "junit"))
            report.drawing = _drawing(flags)
            outputs.save(path, report)
    outputs.save_plot(draw)
    if not live.is_shown:
        outputs.show(report_of(comparison, flags["failed_only"]))


def _say_verdict(comparison: Comparison, format: str) -> None:
    for row in comparison.rows if has_verdict(comparison) or format == "plain" else ():
        for problem in problems_of(row):
            messages.say(problem, *_LABELS[row.status])
        if format == "plain" and row.scores and row.note:
            messages.say(f"{row.path}: {row.note}", "note", "dim")
    if comparison.is_a_check or (has_verdict(comparison) and comparison.counts.total() > 1):
        messages.say(comparison.summary)
