"""The general types of an option's value. Those that know of metrics or images are in `settings/value_types.py`."""

import math
import os
from collections.abc import Sequence
from typing import Any

from iqa_cli.errors import InputError


class ValueType:
    """How an option's value is checked, typed after a flag, and saved in results.

    Attributes:
        flag_type: What the command line turns the flag's text into.
        repeatable: Whether the flag may be given several times.
    """

    flag_type: type = str
    repeatable = False

    def parse(self, value: Any) -> Any:
        """Check a value from a flag, a settings file or a calling program, and give it as the option holds it."""
        raise NotImplementedError

    def from_flag(self, value: Any, flag: str) -> Any:
        """What was typed after the flag, as a settings file would have it."""
        return value

    def record(self, value: Any) -> Any:
        """A parsed value as plain data for JSON."""
        return value

    def completions(self) -> Sequence[str]:
        """The words that a shell offers for a comma-separated list."""
        return ()


class Switch(ValueType):
    """True or false."""

    flag_type = bool

    def parse(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise InputError(f"{value!r} is neither true nor false", "give one of those, without quotes")
        return value


class Number(ValueType):
    """A number from `least` up."""

    flag_type: type = float

    def __init__(self, least: float = -math.inf, *, allow_infinity: bool = False) -> None:
        self.least = least
        self.allow_infinity = allow_infinity

    def parse(self, value: Any) -> float:
        if isinstance(value, bool) or not hasattr(value, "__float__"):
            raise InputError(f"{value!r} is not a number", "give one, without quotes")
        is_in_range = value >= self.least and (self.allow_infinity or math.isfinite(value))  # NaN never is.
        if not is_in_range:
            remedy = f"give a number from {self.least:g} up" if math.isfinite(self.least) else "give a number"
            raise InputError(f"{value} is out of range", remedy)
        return float(value)


class WholeNumber(Number):
    """A number from `least` up, without its fraction, so that a settings file may say 1e9."""

    flag_type = int

    def parse(self, value: Any) -> int:
        return int(super().parse(value))


class OneOf(ValueType):
    """One of a few words."""

    def __init__(self, *words: str) -> None:
        self.words = words

    def parse(self, value: Any) -> str:
        if value not in self.words:
            raise InputError(f"{value!r} is not known", f"choose from {', '.join(self.words)}")
        return value


class FilePath(ValueType):
    """The path of an image file. In a settings file, it is relative to that file."""

    def parse(self, value: Any) -> str:
        if not isinstance(value, str | os.PathLike) or not value:
            raise InputError(f"this {type(value).__name__} is not a path", "give the path of an image file")
        return os.fsdecode(value)
