"""The flags that several commands share, and how a command gets its flags as one typed object."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import click

from iqa_cli.cli.scoring_flags import PATH, flag_of, typed_options
from iqa_cli.declaring import build, options_of
from iqa_cli.images import ReadOptions
from iqa_cli.reports import FORMATS
from iqa_cli.settings.options import OPTIONS

Flags = TypeVar("Flags")
Decorator = Callable[[Any], Any]


def pass_flags(cls: type[Flags]) -> Callable[[Callable[[Flags], int]], Callable[..., int]]:
    """Give a command its arguments and flags as the fields of a named tuple, which may hold other named tuples."""

    def decorate(command: Callable[[Flags], int]) -> Callable[..., int]:
        @functools.wraps(command)
        def run(**values: Any) -> int:
            return command(build(cls, values | {"given": typed_options(values)}))

        return run

    return decorate


def stack(*decorators: Decorator) -> Decorator:
    """One decorator for several, in the order of the help."""

    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def option_flags(*names: str, **changes: Any) -> Decorator:
    """Add the flags of some declared options, each once."""
    return stack(*(flag_of(OPTIONS[name], **changes) for name in dict.fromkeys(names)))


def with_every_option(command: click.Command) -> click.Command:
    """Give a command the flags of all the options that it has not placed in its help itself. They come last."""
    placed = {parameter.name for parameter in command.params}
    return option_flags(*(name for name in OPTIONS if name not in placed))(command)


plugin_flag = click.option(
    "--plugin", "plugins", multiple=True, type=PATH, metavar="FILE.py", help="Add the metrics in a Python file."
)
metric_flags = stack(option_flags("metrics", "modes", "per_channel"), plugin_flag)
reading_flags = option_flags("icc", "background", *(option.name for option in options_of(ReadOptions)))
sort_flag = click.option("--sort", metavar="COLUMN", help="Rank the rows by a column, best first.")


class OutputFlags(NamedTuple):
    """Where a report goes. With no format, it is not printed."""

    format: str | None = "table"
    outputs: tuple[str, ...] = ()
    plot: str | None = None


FORMAT = click.Choice(FORMATS)


def output_file_flag(help: str) -> Decorator:
    return click.option("-o", "--output", "outputs", multiple=True, type=PATH, metavar="FILE", help=help)


output_flags = stack(
    click.option("-f", "--format", type=FORMAT, default="table", help="Standard output. [default: table]"),
    output_file_flag(
        "Also write a file, in the format of its extension, such as .csv, .json, .md or .tex. Repeatable."
    ),
    click.option("--plot", type=PATH, metavar="FILE", help="Also draw a plot, as .png, .svg or .pdf."),
)


class WorkerFlags(NamedTuple):
    jobs: int | None
    scheduler: str | None


worker_flags = stack(
    click.option(
        "-j", "--jobs", type=click.IntRange(1), metavar="N", help="Threads or processes. [default: the usable cores]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, whose workers see the same paths."),
)
