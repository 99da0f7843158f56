"""The flag of each option, made from the option's declaration."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import click

from iqa_cli.declaring import FilePath, OneOf, Option
from iqa_cli.metrics import load_plugin
from iqa_cli.settings.layers import Layer, settings_of
from iqa_cli.settings.options import OPTIONS, Settings, parse_options
from iqa_cli.settings.weights import require_weights

PATH = click.Path(readable=False)
"""A path that the shell completes and Click leaves unchecked, since our own messages say more."""


def flag_of(option: Option, **changes: Any) -> Callable[[Any], Any]:
    """A decorator for an option's flag. It has no default, since only what is typed may win over a settings file."""
    arguments: dict[str, Any] = {"help": option.help, "metavar": option.metavar, "multiple": option.type.repeatable}
    if option.type.flag_type is bool:
        arguments["is_flag"] = True
    elif isinstance(option.type, OneOf):
        arguments["type"] = click.Choice(option.type.words)
    elif isinstance(option.type, FilePath):
        arguments["type"] = PATH
    else:
        arguments["type"] = option.type.flag_type
        arguments["shell_complete"] = completing(option.type.completions)
    return click.option(*option.flags, option.name, **(arguments | changes))


def completing(words: Callable[[], Iterable[str]]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Shell completion for the last word of a comma-separated list."""

    def complete(_context: click.Context, _parameter: click.Parameter, typed: str) -> list[str]:
        head, comma, last = typed.rpartition(",")
        return [head + comma + word for word in words() if word.startswith(last)]

    return complete


def typed_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """Of all that Click has read, the options whose flags were typed."""
    given = {}
    for name, value in values.items():
        if name in OPTIONS and value is not None and value is not False and value != ():
            is_switch = OPTIONS[name].type.flag_type is bool
            given[name] = not OPTIONS[name].default if is_switch else value
    return given


class ScoringFlags(NamedTuple):
    """The options that were typed, still unchecked, and the other flags that bear on scoring."""

    given: Mapping[str, Any]
    plugins: tuple[str, ...] = ()
    scheduler: str | None = None

    def load_plugins(self) -> None:
        for path in self.plugins:
            load_plugin(path)

    def layer(self) -> Layer:
        """Load the plug-ins, whose metrics the options may name, and then check the options."""
        self.load_plugins()
        given = {name: OPTIONS[name].type.from_flag(text, OPTIONS[name].flags[0]) for name, text in self.given.items()}
        values = parse_options(given, known_as=lambda option: option.flags[0])
        if self.scheduler:
            values["folder"] = os.getcwd()
        return Layer(values)

    def settings(self) -> Settings:
        """The settings of a command that reads no settings file, once any weights that they need are loaded."""
        settings = settings_of([self.layer()])
        require_weights(settings)
        return settings
