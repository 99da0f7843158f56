"""The flags that several commands share. A command takes them as `**flags` and passes them to the functions here."""

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from iqa_cli.checks.thresholds import parse_assignments
from iqa_cli.images.planes import MODES
from iqa_cli.metrics import DEFAULT_METRICS, all_metrics, load_plugin
from iqa_cli.metrics.registry.record import REGISTRY
from iqa_cli.reports import FORMATS
from iqa_cli.settings.columns import DEFAULT_MODES
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import Layer, settings_of
from iqa_cli.settings.values import PARSERS, parse_options

Command = TypeVar("Command", bound=Callable[..., Any])
Flags = Mapping[str, Any]

PATH = click.Path(readable=False)
"""A path that the shell completes and Click leaves unchecked, since our own messages say more."""


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator for several, in the order of the help."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _completing(
    words: Callable[[], Mapping[str, object]],
) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Shell completion for the last word of a comma-separated list."""

    def complete(_context: click.Context, _parameter: click.Parameter, typed: str) -> list[str]:
        head, comma, last = typed.rpartition(",")
        return [head + comma + word for word in [*words(), "all"] if word.startswith(last)]

    return complete


plugin_option = click.option(
    "--plugin", "plugins", multiple=True, type=PATH, metavar="FILE.py", help="Add the metrics in a Python file."
)

metric_options = together(
    click.option(
        "-m",
        "--metric",
        "metrics",
        multiple=True,
        metavar="NAMES",
        shell_complete=_completing(all_metrics),
        help=f"Comma-separated or repeated: {', '.join(sorted(REGISTRY))}, or all. Options follow colons, as in "
        f"ssim:beta=0.1. [default: {','.join(DEFAULT_METRICS)}]",
    ),
    click.option(
        "-c",
        "--mode",
        "modes",
        multiple=True,
        metavar="MODES",
        shell_complete=_completing(lambda: MODES),
        help=f"Colour modes, comma-separated or repeated: {', '.join(MODES)}. [default: {','.join(DEFAULT_MODES)}]",
    ),
    click.option("--per-channel", is_flag=True, default=None, help="Also give a column for each channel."),
    plugin_option,
)

jnd_option = click.option("--jnd", type=float, metavar="X", help="Forgive colour differences (ΔE76) below X.")

reading_options = together(
    click.option("--no-icc", is_flag=True, help="Compare the stored values, whatever the colour profiles say."),
    click.option(
        "--background",
        metavar="COLOUR",
        help="Lay transparent images over this. [default: dark and light gray, and the worse score counts]",
    ),
    click.option("--data-range", type=float, metavar="X", help="The value of white in float and signed images."),
    click.option("--max-pixels", type=int, metavar="N", help="Refuse larger images. [default: 268435456]"),
)

fit_option = click.option(
    "--fit", type=click.Choice(["resize", "crop"]), help="Make a test image of another size fit its reference."
)

output_options = together(
    click.option(
        "-f", "--format", type=click.Choice(FORMATS), default="table", help="Standard output. [default: table]"
    ),
    click.option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        type=PATH,
        metavar="FILE",
        help="Also write a file, in the format of its extension, such as .csv, .json, .md or .tex. Repeatable.",
    ),
    click.option("--plot", type=PATH, metavar="FILE", help="Also draw a plot, as .png, .svg or .pdf."),
)

sort_option = click.option("--sort", metavar="COLUMN", help="Rank the rows by a column, best first.")

worker_options = together(
    click.option("-j", "--jobs", type=click.IntRange(1), metavar="N", help="Threads. [default: the usable cores]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, whose workers see the same paths."),
)


def load_plugins(flags: Flags) -> None:
    for path in flags.get("plugins", ()):
        load_plugin(path)


def layer_from(flags: Flags) -> Layer:
    """Load the plug-ins, and parse those of the options of scoring that were given."""
    load_plugins(flags)
    given = {key: value for key, value in flags.items() if key in PARSERS and value != () and value is not False}
    for key in given.keys() & {"min", "max", "tolerance"}:
        given[key] = parse_assignments(given[key], f"--{key}")
    values = parse_options(given, lambda key: {"metrics": "-m", "modes": "-c"}.get(key, "--" + key.replace("_", "-")))
    if flags.get("no_icc"):
        values["icc"] = False
    if flags.get("by") == "exposure":
        values |= {"exposure": True, "per_channel": True}
    if flags.get("scheduler"):
        values["folder"] = os.getcwd()
    return Layer(values)


def settings_from(flags: Flags) -> Settings:
    """The settings of a command that reads no settings file."""
    return settings_of(layer_from(flags))
