"""`iqa compare`."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from iqa_cli.cli import messages, options
from iqa_cli.cli.live import Live
from iqa_cli.cli.options import PATH, Flags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.preparation import Prepared, prepare
from iqa_cli.errors import InputError
from iqa_cli.files import is_special
from iqa_cli.reports.comparison import has_verdict, problems_of, report_of
from iqa_cli.reports.report import Drawing
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers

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
      iqa compare expected/ actual/ -m md -c rgb --max md=8 -o report.html
    """
    prepared = prepare(paths, flags)
    comparison = prepared.comparison
    order = comparison.order_by(flags["sort"]) if flags["sort"] else None
    outputs = _outputs(prepared, flags)
    live = Live(outputs, comparison, resume=flags["resume"], sort=bool(order), failed_only=flags["failed_only"])
    maps = _maps(flags["maps"], paths, prepared)
    for message in comparison.messages:
        messages.say(message)
    for warning in prepared.warnings:
        messages.warn(warning)

    is_finished = _score(comparison, live, outputs, flags)
    if not is_finished:
        return comparison.exit_code
    if order:
        comparison.rows = sorted(comparison.rows, key=order)
    _write(comparison, live, outputs, flags)
    for problem in maps.draw(comparison, _drawing(flags)) if maps else ():
        messages.warn(problem)
    _say_verdict(comparison, outputs.format)
    if not prepared.has_a_pair:
        remedy = "check the paths, or add references with `iqa approve`"
        raise InputError("nothing to compare: no test image has a reference", remedy)
    return comparison.exit_code


def _outputs(prepared: Prepared, flags: Flags) -> Outputs:
    outputs = Outputs(flags, prepared.inputs(), of_pairs=True)
    if "junit" in outputs.files.values() and not prepared.comparison.is_a_check:
        raise InputError("a JUnit file with nothing to check could never go red", "add --min, --max or --baseline")
    if flags["resume"] and not any(name == "csv" and not is_special(path) for path, name in outputs.files.items()):
        raise InputError("--resume has no CSV file to go on with", "give the run's own, as in -o scores.csv")
    if not prepared.has_a_pair:  # A wrong path must not replace earlier scores with none.
        outputs.files = {path: name for path, name in outputs.files.items() if name not in ("csv", "json")}
    return outputs


def _maps(folder: str | None, paths: Sequence[str], prepared: Prepared) -> "MapFolder | None":
    if folder is None:
        return None
    from iqa_cli.reports.maps.folder import MapFolder

    return MapFolder(folder, prepared.all_pairs, paths, prepared.inputs())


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
