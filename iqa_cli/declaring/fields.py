"""Options as the fields of dataclasses. A field whose type is itself a dataclass brings in that one's options."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from iqa_cli.declaring.value_types import ValueType

T = TypeVar("T")


class Option(NamedTuple):
    """All that `option` was told, and the name of its field, which is also its keyword in Python."""

    name: str
    default: Any
    type: ValueType
    help: str
    metavar: str | None
    own_flags: tuple[str, ...]
    affects_scores: bool
    per_image: bool

    @property
    def key(self) -> str:
        """Its key in a settings file."""
        return self.name.replace("_", "-")

    @property
    def flags(self) -> tuple[str, ...]:
        """Its flags. The first names it in messages. A switch that is on by default has a flag to turn it off."""
        if self.own_flags:
            return self.own_flags
        return (f"--no-{self.key}",) if self.default is True else (f"--{self.key}",)


def option(
    default: T,
    type: ValueType,
    *,
    help: str,
    metavar: str | None = None,
    flags: tuple[str, ...] = (),
    affects_scores: bool = True,
    per_image: bool = True,
) -> T:
    """Declare a dataclass's field as an option, named after the field.

    Args:
        type: Checks a value, wherever it comes from, and says how it is typed after a flag and saved in results.
        help: The line in `--help`, where `metavar` stands for the value.
        flags: Its flags, if they are not simply its name.
        affects_scores: Whether it is saved with results, so that `--resume` and `--baseline` notice a change.
        per_image: Whether an override in a settings file may set it for some of the images.
    """
    declared = Option("", default, type, help, metavar, flags, affects_scores, per_image)
    return dataclasses.field(default_factory=lambda: default, metadata={Option: declared})


def options_of(*classes: Any) -> Iterator[Option]:
    """The options that some dataclasses declare, in order."""
    for cls in classes:
        for field in dataclasses.fields(cls):
            if Option in field.metadata:
                yield field.metadata[Option]._replace(name=field.name)
            elif dataclasses.is_dataclass(field.type):
                yield from options_of(field.type)


def build(cls: type[T], values: Mapping[str, Any]) -> T:
    """A dataclass or named tuple from those of the values that are named like its fields.

    A field that is itself such a record is built from the same values. The other fields keep their defaults.
    """
    arguments: dict[str, Any] = {}
    for name, field_type in cls.__annotations__.items():
        if name in values:
            arguments[name] = values[name]
        elif _is_record(field_type):
            arguments[name] = build(field_type, values)
    return cls(**arguments)


def _is_record(field_type: Any) -> bool:
    is_named_tuple = hasattr(field_type, "_fields")
    return is_named_tuple or dataclasses.is_dataclass(field_type)


def recorded(settings: Any) -> dict[str, Any]:
    """Those of a dataclass's options that affect scores, as plain data for JSON."""
    entries: dict[str, Any] = {}
    for field in dataclasses.fields(settings):
        value, declared = getattr(settings, field.name), field.metadata.get(Option)
        if declared and declared.affects_scores:
            entries[field.name] = None if value is None else declared.type.record(value)
        elif dataclasses.is_dataclass(field.type):
            entries |= recorded(value)
    return entries
