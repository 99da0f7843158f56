"""Checking each option's value, whether it comes from a flag, a settings file or a calling program."""

import math
import os
from collections.abc import Callable, Mapping
from typing import Any

from iqa_cli.errors import InputError
from iqa_cli.images import parse_colour
from iqa_cli.images.regions import Region
from iqa_cli.metrics import parse_metrics
from iqa_cli.settings.columns import parse_modes

Parser = Callable[[Any], Any]


def _text(value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(f"{value!r} is not text", "put it in quotes")
    return value


def _path(value: Any) -> str:
    if not isinstance(value, str | os.PathLike) or not value:
        raise InputError(f"this {type(value).__name__} is not a path", "give the path of an image file")
    return os.fsdecode(value)


def _texts(value: Any) -> list[str]:
    return [_text(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{value!r} is neither true nor false", "give one of those, without quotes")
    return value


def _number(least: float = -math.inf, *, finite: bool = True) -> Parser:
    def parse(value: Any) -> float:
        if isinstance(value, bool) or not hasattr(value, "__float__"):
            raise InputError(f"{value!r} is not a number", "give one, without quotes")
        if not value >= least or (finite and math.isinf(value)):
            raise InputError(f"{value} is out of range; give a number" + f" from {least:g} up" * math.isfinite(least))
        return float(value)

    return parse


def _one_of(*words: str) -> Parser:
    def parse(value: Any) -> str:
        if value not in words:
            raise InputError(f"{value!r} is not known", f"choose from {', '.join(words)}")
        return value

    return parse


def _per_column(parse_number: Parser) -> Parser:
    def parse(value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise InputError(f"{value!r} is not a table of columns and numbers", "write it like { ssim_l = 0.95 }")
        return {_text(name): parse_number(number) for name, number in value.items()}

    return parse


def _regions(value: Any) -> tuple[Region, ...]:
    is_one = not isinstance(value, list | tuple) or any(isinstance(part, int) for part in value)
    return tuple(map(Region.parse, [value] if is_one else value))


def _data_range(value: Any) -> float:
    if not _number(0)(value):
        raise InputError("0 cannot be the value of white", "give a number above it")
    return float(value)


PARSERS: dict[str, Parser] = {
    "metrics": lambda value: parse_metrics(_texts(value)),
    "modes": lambda value: parse_modes(_texts(value)),
    "per_channel": _switch,
    "jnd": _number(0),
    "icc": _switch,
    "data_range": _data_range,
    "max_pixels": lambda value: int(_number(1)(value)),
    "background": lambda value: parse_colour(_text(value)),
    "fit": _one_of("resize", "crop"),
    "crop": Region.parse,
    "ignore": _regions,
    "mask": _path,
    "min": _per_column(_number(finite=False)),
    "max": _per_column(_number(finite=False)),
    "tolerance": _per_column(_number(0, finite=False)),
    "match": _one_of("auto", "name", "prefix"),
    "allow_new": _switch,
    "allow_missing": _switch,
}


def parse_options(given: Mapping[str, Any], where: Callable[[str], str] = str) -> dict[str, Any]:
    """Parse those of the options that are not None. `where` gives the name by which the user knows each."""
    parsed = {}
    for key, value in given.items():
        try:
            if value is not None:
                parsed[key] = PARSERS[key](value)
        except InputError as error:
            raise InputError(error, subject=where(key)) from None
    return parsed
