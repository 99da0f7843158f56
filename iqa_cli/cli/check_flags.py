"""The flags of `iqa check`, of which `iqa approve --failed-only` shares those that decide what fails."""

import os
from typing import NamedTuple

import click

from iqa_cli.cli import compare_flags, flags
from iqa_cli.cli.compare_flags import CompareFlags
from iqa_cli.cli.flags import Decorator, option_flags
from iqa_cli.cli.scoring_flags import PATH
from iqa_cli.files import is_pipe_or_device
from iqa_cli.settings.options import OPTIONS

_NOT_FOR_A_CHECK = ("match", "tolerance")


class CheckFlags(NamedTuple):
    """A check is a comparison of two paths, so most of its flags are those of `iqa compare`."""

    expected: str
    actual: str
    strict: bool
    comparing: CompareFlags

    @property
    def has_a_pipe(self) -> bool:
        return any(is_pipe_or_device(path) and not os.path.isdir(path) for path in (self.expected, self.actual))


def judging_flags(*shown: str) -> Decorator:
    """Every flag that bears on a verdict. The help shows only the options that are named, in that order."""
    others = [name for name in OPTIONS if name not in (*shown, *_NOT_FOR_A_CHECK)]
    return flags.stack(
        click.option("--strict", is_flag=True, help="Fail any changed pixel."),
        option_flags(*shown),
        option_flags(*others, hidden=True),
        click.option("--plugin", "plugins", multiple=True, type=PATH, hidden=True),
        compare_flags.config_flags,
    )


check_flags = flags.stack(
    click.argument("expected", type=PATH),
    click.argument("actual", type=PATH),
    judging_flags("min", "max", "exclude", "ignore", "mask", "crop", "allow_new", "allow_missing"),
    flags.output_file_flag("Write a report (.html), JUnit (.xml), or the rows, as in .md, .csv or .json. Repeatable."),
    click.option("-f", "--format", type=flags.FORMAT, help="Print the rows, and the verdict on standard error."),
    click.option("--plot", type=PATH, hidden=True),
    compare_flags.failed_only_flag,
    compare_flags.maps_flag,
    compare_flags.shard_flag,
    flags.worker_flags,
    flags.pass_flags(CheckFlags),
)
