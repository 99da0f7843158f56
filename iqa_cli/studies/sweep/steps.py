"""The kinds and levels that a sweep goes through, from the way the user wrote them."""

from collections.abc import Sequence
from dataclasses import dataclass

from iqa_cli.errors import InputError
from iqa_cli.studies.ranges import parse_numbers
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.kinds import KINDS, Kind


@dataclass(frozen=True)
class Step:
    """One kind of distortion at one level."""

    kind: Kind
    level: float | Palette


def parse_kinds(text: str) -> list[Kind]:
    """The kinds in a comma-separated list, each once."""
    names = dict.fromkeys(name.strip().lower() for name in text.split(",") if name.strip())
    for name in names or [text]:
        if name not in KINDS:
            raise InputError(f"{name!r} is not a kind of distortion", f"choose from {', '.join(KINDS)}")
    return [KINDS[name] for name in names]


def parse_levels(text: str) -> list[float]:
    """Whole levels are integers, so that they print without a point."""
    return [int(number) if number == int(number) else float(number) for number in parse_numbers(text, "--levels")]


def steps_of(kinds: Sequence[Kind], levels: Sequence[str], palettes: Sequence[Palette]) -> list[Step]:
    """Each kind at each of its levels. Each of `levels` is a list for all kinds, or KIND=LIST for one."""
    lists = _lists_by_kind(levels, [kind.name for kind in kinds if kind.levels])
    needs_palettes = any(not kind.levels for kind in kinds)
    if needs_palettes != bool(palettes):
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
    """The lists that were typed for each kind, and under "" those for all kinds."""
    if levels and not names:
        raise InputError("--levels does not apply to palettes", "give each palette with --palette FILE")
    lists: dict[str, list[str]] = {}
    for text in levels:
        name, _, numbers = text.lower().rpartition("=")
        if "=" in name:
            raise InputError("names more than one kind", "repeat --levels for each", subject=f"--levels {text}")
        if name and name.strip() not in names:
            cause = f"this sweep has no levels of {name!r}"
            raise InputError(cause, f"name one of {', '.join(names)}", subject=f"--levels {text}")
        lists.setdefault(name.strip(), []).append(numbers)
    return lists


def _checked(kind: Kind, level: float) -> float:
    low, high = kind.bounds
    example = f"--levels {kind.name}={kind.levels}"
    if not low <= level <= high or (kind.whole and level != int(level)):
        numbers = "whole numbers" if kind.whole else "numbers"
        remedy = f"give {numbers} from {low} to {high}, as in {example}"
        raise InputError(f"{level} is not a level of {kind.name} ({kind.unit})", remedy, subject="--levels")
    return level
