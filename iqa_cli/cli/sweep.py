"""`iqa sweep`."""

import contextlib
import math
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import click

from iqa_cli.cli import messages
from iqa_cli.cli.flags import (
    OutputFlags,
    WorkerFlags,
    metric_flags,
    option_flags,
    output_flags,
    pass_flags,
    reading_flags,
    sort_flag,
    worker_flags,
)
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.scoring_flags import PATH, ScoringFlags, completing
from iqa_cli.errors import InputError
from iqa_cli.files import require_writable
from iqa_cli.reports.terminal import Terminal
from iqa_cli.runs.workers import open_workers
from iqa_cli.studies.sweep.colours.palettes import read_palette
from iqa_cli.studies.sweep.colours.spaces import Space
from iqa_cli.studies.sweep.files import find_images
from iqa_cli.studies.sweep.kinds import KINDS
from iqa_cli.studies.sweep.original import DistortionOptions
from iqa_cli.studies.sweep.programs.commands import Program, parse_programs
from iqa_cli.studies.sweep.programs.running import ending_programs
from iqa_cli.studies.sweep.report import findings, report_of
from iqa_cli.studies.sweep.samples import make_folder
from iqa_cli.studies.sweep.steps import parse_kinds, steps_of, takes_levels
from iqa_cli.studies.sweep.study import Sweep
from iqa_cli.studies.sweep.target import parse_target
from iqa_cli.studies.sweep.trials import Trial

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SweepFlags(NamedTuple):
    kinds: str
    images: tuple[str, ...]
    levels: tuple[str, ...]
    palettes: tuple[str, ...]
    programs: tuple[str, ...]
    timeout: float | None
    space: Space | None
    dither: bool
    seed: int
    target: tuple[str, ...]
    save: str | None
    sort: str | None
    scoring: ScoringFlags
    output: OutputFlags
    workers: WorkerFlags


def _list_of_kinds() -> str:
    lines = ["Kinds, with their levels by default:", "", "\b"]  # Click does not wrap a paragraph that begins so.
    for kind in KINDS.values():
        levels = f"{kind.unit}: {kind.levels}" if kind.levels else "each --palette"
        lines.append(f"  {kind.name:<11}{levels}")
    return "\n".join(lines)


@click.command(short_help="Distort images at a series of levels, and score each.", epilog=_list_of_kinds())
@click.argument("kinds", metavar="KIND", shell_complete=completing(KINDS.keys))
@click.argument("images", nargs=-1, required=True, type=PATH, metavar="IMAGE...")
@click.option(
    "--levels", multiple=True, metavar="[KIND=]LIST", help="Such as 2,4,8 or 1-20 or blur=0-3:0.5. Repeatable."
)
@click.option(
    "--palette", "palettes", multiple=True, type=PATH, metavar="FILE", help="A .gpl, .hex or image. Repeatable."
)
@click.option(
    "--program",
    "programs",
    multiple=True,
    metavar="NAME=COMMAND",
    help="Add a kind that runs a command, with no shell. It reads the PNG {in}, and writes the PNG {out} or another "
    "type such as {out:avif}, at {level}. Repeatable.",
)
@click.option("--timeout", type=float, metavar="SECONDS", help="End a program that takes longer on one image.")
@click.option("--space", type=click.Choice(["rgb", "lab"]), help="Where quantizers measure distance. [default: rgb]")
@click.option("--dither", is_flag=True, help="Let quantizers diffuse their error (Floyd and Steinberg).")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="For kmeans and noise. [default: 0]")
@click.option("--target", multiple=True, metavar="COLUMN=X", help="Find the cheapest level that reaches X. Repeatable.")
@click.option("--save", type=PATH, metavar="DIR", help="Keep the distorted pictures, named for `iqa compare`.")
@metric_flags
@option_flags("jnd", "shave")
@output_flags
@sort_flag
@reading_flags
@worker_flags
@pass_flags(SweepFlags)
def sweep(flags: SweepFlags) -> int:
    """Distort images at a series of levels, and score each.

    KIND is one of those below or a --program's name, or several with commas. Each IMAGE is a file or a folder; several
    also get a mean.

    \b
      iqa sweep kmeans photo.png --plot kmeans.png
      iqa sweep jpeg,webp,avif photos/ --target ssim_l=0.95
      iqa sweep jpeg,contrast,blur,noise photo.png -c l --sort psnr_l
      iqa sweep pngquant,kmeans photos/ --levels 4,16,64 \\
        --program 'pngquant=pngquant {level} --output {out} -- {in}'
    """
    study = _study(flags)
    trials = study.trials(flags.save)
    inputs = [*(source.path for source in study.sources), *flags.palettes, *flags.scoring.plugins]
    if flags.save is not None:
        make_folder(flags.save)  # first, since the other outputs may go into it
    outputs = Outputs(flags.output, inputs)
    _prepare_saving(trials, outputs, inputs)

    tidy_up = ending_programs() if study.programs else contextlib.nullcontext()
    with tidy_up, open_workers(flags.workers.jobs, flags.workers.scheduler, study.score_columns) as workers:
        study.finish(messages.with_progress(study.run(trials, workers), len(trials)))
    _write(study, outputs, flags.sort)
    _say_verdict(study, outputs.format)
    return study.exit_code


def _study(flags: SweepFlags) -> Sweep:
    settings = flags.scoring.settings()
    kinds = parse_kinds(flags.kinds, _programs(flags))
    steps = steps_of(kinds, flags.levels, [read_palette(path, settings.read) for path in flags.palettes])
    sources, passed_over = find_images(flags.images, flags.save)
    options = DistortionOptions(flags.space or "rgb", flags.dither, flags.seed)
    study = Sweep(sources, steps, settings, options, parse_target(flags.target, settings.columns))
    if (flags.space or flags.dither) and not study.has("quantizer"):
        raise click.UsageError("--space and --dither have no effect without kmeans, mediancut or palette")
    for column in study.score_columns:
        if study.extra_costs.palette_bytes and column.name in study.cost_names:
            raise InputError(
                f"a metric and the sweep would share the column {column.name}", "rename the plug-in's function"
            )
    if flags.levels and not any(map(takes_levels, kinds)):
        messages.warn("no command has {level}, so --levels has no effect")
    if flags.sort:
        study.ranked(flags.sort)  # An unknown column is refused before the slow work.
    for message in passed_over:
        messages.say(message)
    return study


def _programs(flags: SweepFlags) -> list[Program]:
    if flags.timeout is not None:
        if not flags.programs:
            raise click.UsageError("--timeout has no effect without --program")
        if not 0 < flags.timeout < math.inf:
            raise click.UsageError("--timeout takes a number of seconds above 0")
    return parse_programs(flags.programs, flags.timeout)


def _prepare_saving(trials: Sequence[Trial], outputs: Outputs, inputs: Sequence[str]) -> None:
    pictures = [trial.saved_as for trial in trials if trial.saved_as]
    if not pictures:
        return
    for folder in dict.fromkeys(map(os.path.dirname, pictures)):
        make_folder(folder)
    require_writable([*pictures, outputs.plot] if outputs.plot else pictures, inputs)


def _write(study: Sweep, outputs: Outputs, ranking: str | None) -> None:
    def draw() -> "Figure":
        from iqa_cli.studies.sweep.plot import draw

        return draw(study)

    for path, name in outputs.files.items():
        outputs.save(path, report_of(study, ranking, in_colour=name == "latex"))
    outputs.save_plot(draw)
    is_terminal = outputs.format == "table" and sys.stdout is not None and Terminal(sys.stdout).has_colour
    report = report_of(study, ranking, in_colour=is_terminal or outputs.format == "latex")
    outputs.show(report)
    if outputs.format == "plain":  # It has no place for notes.
        for remark in report.remarks:
            messages.note(remark)


def _say_verdict(study: Sweep, format: str) -> None:
    for is_reached, finding in findings(study):
        if not is_reached:
            messages.say(finding, "missed", "yellow")
        elif format in ("csv", "json", "plain"):  # The other formats have a table of them.
            messages.say(finding)
    for error in study.errors:
        messages.error(error)
