"""`iqa metrics`."""

from typing import NamedTuple

import click

from iqa_cli.cli import messages
from iqa_cli.cli.flags import OutputFlags, option_flags, output_flags, pass_flags, plugin_flag
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.scoring_flags import PATH, ScoringFlags
from iqa_cli.metrics import known_metrics, parse_metrics
from iqa_cli.reports import catalogue
from iqa_cli.reports.terminal import Terminal


class MetricsFlags(NamedTuple):
    words: tuple[str, ...]
    time: bool
    metrics: tuple[str, ...]
    modes: tuple[str, ...]
    scoring: ScoringFlags
    output: OutputFlags


@click.command(short_help="Say what each metric is, or time them.")
@click.argument("words", nargs=-1, type=PATH, metavar="[NAME]... | --time [REF TEST]")
@click.option("--time", is_flag=True, help="Time the metrics on this machine, on a 400×400 pair or on REF and TEST.")
@option_flags("metrics", help="Only these metrics. [default: all]", shell_complete=None)
@option_flags("modes", help="Colour modes to time. [default: gray]", shell_complete=None)
@plugin_flag
@output_flags
@pass_flags(MetricsFlags)
def metrics(flags: MetricsFlags) -> int:
    """List the metrics, describe some in full, or time them.

    \b
      iqa metrics
      iqa metrics ssim
      iqa metrics --time --plot times.png
      iqa metrics --time photo.png photo.jpg -m ssim,vif -c rgb
    """
    if flags.time:
        _time(flags)
    elif flags.modes or flags.output.plot is not None:
        raise click.UsageError("-c and --plot have no effect without --time")
    else:
        _describe(flags)
    return 0


def _describe(flags: MetricsFlags) -> None:
    names = [*flags.words, *flags.metrics]
    flags.scoring.load_plugins()
    chosen = {choice.name: choice.metric for choice in parse_metrics(names or known_metrics())}
    outputs = Outputs(flags.output, flags.scoring.plugins)
    report = catalogue.report_of(chosen.values())
    for path in outputs.files:
        outputs.save(path, report)
    if not names or outputs.format != "table":
        outputs.show(report)
        return
    with outputs.standard_output() as stream:
        terminal = Terminal(stream)
        stream.write("\n".join(catalogue.entry(metric, terminal) for metric in chosen.values()))


def _time(flags: MetricsFlags) -> None:
    from iqa_cli.scoring.loading import load_pictures
    from iqa_cli.studies import timing

    if len(flags.words) not in (0, 2):
        raise click.UsageError("--time takes a reference and a test image, or neither, and -m picks the metrics")
    defaults = {"metrics": "all", "modes": "gray"}
    settings = flags.scoring._replace(given={**defaults, **flags.scoring.given}).settings()
    for choice in settings.metrics:
        if choice.metric.is_of_file:
            raise click.UsageError(f"{choice.name} comes from reading the file, which is not timed; leave it out of -m")
    outputs = Outputs(flags.output, [*flags.words, *flags.scoring.plugins])
    if flags.words:
        reference, test = flags.words
        x, y = load_pictures(reference, test, settings)
        timing.require_comparable(x, y, test)
    else:
        x, y = timing.sample_pair()
    timings = (timing.measure(x, y, column) for column in settings.columns)
    result = timing.Timings(list(messages.with_progress(timings, len(settings.columns), "Timing")), x.shape)
    for path in outputs.files:
        outputs.save(path, result.report(with_bars=False))
    outputs.save_plot(result.figure)
    outputs.show(result.report(with_bars=outputs.format == "table"))
