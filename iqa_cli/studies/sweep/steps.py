"""The kinds and levels that a sweep goes through, from the way the user wrote them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from iqa_cli.errors import InputError
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.kinds import KINDS, Kind

MOST_LEVELS = 5000

_NUMBER = r"\s*([0-9]{1,12}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})\s*"
_RANGE = re.compile(f"{_NUMBER}(?:-{_NUMBER}(?::{_NUMBER})?)?")


@dataclass(frozen=True)
class Step:
    """One kind of distortion at one level."""

    kind: Kind
    level: float | Palette


def parse_kinds(text: str) -> list[Kind]:
    """The kinds in a comma-separated list, each once."""
    names = dict.fromkeys(name.strip().lower() for name in text.split(",") if name.strip())
    if unknown := [name for name in names or [text] if name not in KINDS]:
        raise InputError(f"{unknown[0]!r} is not a kind of distortion; choose from {', '.join(KINDS)}")
    return [KINDS[name] for name in names]


def parse_levels(text: str) -> list[float]:
    """The numbers in a list of numbers and ranges, each once, and as typed: 0.3, not 0.30000000000000004.

    >>> parse_levels("1-3,8"), parse_levels("0.1-0.3:0.1"), parse_levels("90-50:20")
    ([1, 2, 3, 8], [0.1, 0.2, 0.3], [90, 70, 50])
    """
    numbers = [number for part in text.strip(", ").split(",") for number in _expand(part)]
    return [int(number) if number == int(number) else float(number) for number in dict.fromkeys(numbers)]


def _expand(text: str) -> list[Decimal]:
    found = _RANGE.fullmatch(text)
    if not found:
        raise InputError(f"--levels: cannot read {text!r}; write numbers and ranges, such as 2,4,8 or 1-20 or 0-3:0.5")
    first, last, step = map(Decimal, (found[1], found[2] or found[1], found[3] or "1"))
    if step == 0 or abs(last - first) / step >= MOST_LEVELS:
        raise InputError(f"--levels: {text.strip()} is more than {MOST_LEVELS:,} levels; give a larger step")
    if 0 < abs(last - first) < step:
        raise InputError(f"--levels: {text.strip()} is shorter than its step of {step}; give one, as in 0.1-0.9:0.2")
    return [first + index * step.copy_sign(last - first) for index in range(int(abs(last - first) // step) + 1)]


def plan(kinds: Sequence[Kind], levels: Sequence[str], palettes: Sequence[Palette]) -> list[Step]:
    """Each kind at each of its levels. Each of `levels` is a list for all kinds, or KIND=LIST for one."""
    lists = _lists_by_kind(levels, [kind.name for kind in kinds if kind.levels])
    if all(kind.levels for kind in kinds) == bool(palettes):
        raise InputError("the kind 'palette' and --palette go together, as in: iqa sweep palette IMAGE --palette FILE")
    steps = []
    for kind in kinds:
        if kind.levels:
            numbers = parse_levels(",".join(lists.get(kind.name) or lists.get("") or [kind.levels]))
            steps += [Step(kind, _checked(kind, number)) for number in numbers]
        else:
            steps += [Step(kind, palette) for palette in dict.fromkeys(palettes)]
    return steps


def _lists_by_kind(levels: Sequence[str], names: Sequence[str]) -> dict[str, list[str]]:
    if levels and not names:
        raise InputError("--levels does not apply to palettes; give each palette with --palette FILE")
    lists: dict[str, list[str]] = {}
    for text in levels:
        name, _, numbers = text.lower().rpartition("=")
        if "=" in name:
            raise InputError(f"--levels {text}: names more than one kind; repeat --levels for each")
        if name and name.strip() not in names:
            raise InputError(f"--levels {text}: this sweep has no levels of {name!r}; name one of {', '.join(names)}")
        lists.setdefault(name.strip(), []).append(numbers)
    return lists


def _checked(kind: Kind, level: float) -> float:
    low, high = kind.bounds
    example = f"--levels {kind.name}={kind.levels}"
    if not low <= level <= high or (kind.whole and level != int(level)):
        raise InputError(
            f"--levels: {level} is not a level of {kind.name} ({kind.unit}); "
            f"give {'whole ' if kind.whole else ''}numbers from {low} to {high}, as in {example}"
        )
    return level
