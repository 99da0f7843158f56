"""`iqa metrics`."""

from typing import Any

import click

from iqa_cli.cli import messages, options
from iqa_cli.cli.options import PATH, Flags
from iqa_cli.cli.outputs import Outputs
from iqa_cli.metrics import parse_metrics
from iqa_cli.reports import catalogue
from iqa_cli.reports.terminal import Terminal


@click.command(short_help="Say what each metric is, or time them.")
@click.argument("words", nargs=-1, type=PATH, metavar="[NAME]... | --time [REF TEST]")
@click.option("--time", is_flag=True, help="Time the metrics on this machine, on a 400×400 pair or on REF and TEST.")
@click.option("-m", "--metric", "metrics", multiple=True, metavar="NAMES", help="Only these metrics. [default: all]")
@click.option("-c", "--mode", "modes", multiple=True, metavar="MODES", help="Colour modes to time. [default: gray]")
@options.plugin_option
@options.output_options
def metrics(words: tuple[str, ...], **flags: Any) -> None:
    """List the metrics, describe some in full, or time them.

    \b
      iqa metrics
      iqa metrics ssim
      iqa metrics --time --plot times.png
      iqa metrics --time photo.png photo.jpg -m ssim,vif -c rgb
    """
    if flags["time"]:
        _time(words, flags)
    elif flags["modes"] or flags["plot"] is not None:
        raise click.UsageError("-c and --plot have no effect without --time")
    else:
        _describe((*words, *flags["metrics"]), flags)


def _describe(names: tuple[str, ...], flags: Flags) -> None:
    options.load_plugins(flags)
    chosen = {choice.name: choice.metric for choice in parse_metrics(names or ["all"])}
    outputs, report = Outputs(flags, flags["plugins"]), catalogue.report_of(chosen.values())
    for path in outputs.files:
        outputs.save(path, report)
    if not names or outputs.format != "table":
        outputs.show(report)
        return
    with outputs.standard_output() as stream:
        terminal = Terminal(stream)
        stream.write("\n".join(catalogue.entry(metric, terminal) for metric in chosen.values()))


def _time(words: tuple[str, ...], flags: Flags) -> None:
    from iqa_cli.api import load_pictures
    from iqa_cli.studies import timing

    if len(words) not in (0, 2):
        raise click.UsageError("--time takes a reference and a test image, or neither, and -m picks the metrics")
    settings = options.settings_from(
        {**flags, "metrics": flags["metrics"] or ("all",), "modes": flags["modes"] or ("gray",)}
    )
    outputs = Outputs(flags, [*words, *flags["plugins"]])
    x, y = load_pictures(words[0], words[1], settings) if words else timing.sample_pair()
    timing.require_comparable(x, y, words[-1] if words else "")
    columns = settings.columns
    timings = messages.with_progress((timing.measure(x, y, column) for column in columns), len(columns), "Timing")
    result = timing.Timings(list(timings), x.shape)
    for path in outputs.files:
        outputs.save(path, result.report(bars=False))
    outputs.save_plot(result.figure)
    outputs.show(result.report(bars=outputs.format == "table"))
