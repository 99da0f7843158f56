"""The types of those options' values that speak of metrics, colours and regions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from iqa_cli.declaring import Number, ValueType
from iqa_cli.errors import InputError
from iqa_cli.images import Colour, parse_colour
from iqa_cli.images.planes import MODES
from iqa_cli.images.regions import Region
from iqa_cli.metrics import MetricChoice, known_metrics, parse_metrics
from iqa_cli.settings.columns import parse_modes


class MetricList(ValueType):
    """Metrics with their options: one comma-separated text, or a list of those."""

    repeatable = True

    def parse(self, value: Any) -> tuple[MetricChoice, ...]:
        return parse_metrics(_texts(value))

    def record(self, value: Sequence[MetricChoice]) -> list[str]:
        return [choice.label for choice in value]

    def completions(self) -> list[str]:
        return [*known_metrics(), "all"]


class ModeList(ValueType):
    """Colour modes: one comma-separated text, or a list of those."""

    repeatable = True

    def parse(self, value: Any) -> tuple[str, ...]:
        return parse_modes(_texts(value))

    def record(self, value: Sequence[str]) -> list[str]:
        return list(value)

    def completions(self) -> list[str]:
        return [*MODES, "all"]


class GlobList(ValueType):
    """Globs for paths inside a folder: a list, or just one."""

    repeatable = True

    def parse(self, value: Any) -> tuple[str, ...]:
        return tuple(_texts(value))


class OpaqueColour(ValueType):
    """A colour as CSS writes it."""

    def parse(self, value: Any) -> Colour:
        return parse_colour(_text(value))

    def record(self, value: Colour) -> str:
        return "#" + bytes(round(level) for level in value).hex()


class OneRegion(ValueType):
    """A rectangle, as "X,Y,W,H" or as four numbers."""

    def parse(self, value: Any) -> Region:
        return Region.parse(value)

    def record(self, value: Region) -> list[int]:
        return list(value)


class RegionList(ValueType):
    """A list of rectangles, or just one."""

    repeatable = True

    def parse(self, value: Any) -> tuple[Region, ...]:
        is_list_of_regions = isinstance(value, list | tuple) and not any(isinstance(part, int) for part in value)
        regions = value if is_list_of_regions else [value]
        return tuple(Region.parse(region) for region in regions)

    def record(self, value: Sequence[Region]) -> list[list[int]]:
        return [list(region) for region in value]


class PixelCount(Number):
    """A whole number from 0 up."""

    flag_type = int

    def __init__(self) -> None:
        super().__init__(least=0)

    def parse(self, value: Any) -> int:
        if not super().parse(value).is_integer():
            raise InputError(f"{value} is not a whole number", "give the width in whole pixels, such as 4")
        return int(value)


class NumberPerColumn(ValueType):
    """A number for each of some columns or metrics: a table in a settings file, and COLUMN=X after a flag."""

    repeatable = True

    def __init__(self, least: float = -math.inf) -> None:
        self._number = Number(least, allow_infinity=True)

    def parse(self, value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise InputError(f"{value!r} is not a table of columns and numbers", "write it like { ssim_l = 0.95 }")
        return {_text(name): self._number.parse(number) for name, number in value.items()}

    def from_flag(self, value: Iterable[str], flag: str) -> dict[str, float]:
        return parse_assignments(value, flag)


def parse_assignments(texts: Iterable[str], flag: str) -> dict[str, float]:
    """Read the values of a flag that takes COLUMN=X.

    >>> parse_assignments(["psnr=30", "ssim:beta=0.1_l=0.9"], "--min")
    {'psnr': 30.0, 'ssim:beta=0.1_l': 0.9}
    """
    values = {}
    for text in texts:
        name, _, digits = text.rpartition("=")
        try:
            number = float(digits)
        except ValueError:
            number = math.nan
        if not name or math.isnan(number):
            remedy = "give a column and a number, as in ssim_l=0.95"
            raise InputError("this is not COLUMN=X", remedy, subject=f"{flag} {text}")
        values[name] = number
    return values


def _text(value: Any) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(f"{value!r} is not text", "put it in quotes")
    return value


def _texts(value: Any) -> list[str]:
    items = value if isinstance(value, list | tuple) else [value]
    return [_text(item) for item in items]
