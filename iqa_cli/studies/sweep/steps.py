"""The kinds and levels that a sweep goes through, from the way the user wrote them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from iqa_cli.errors import InputError
from iqa_cli.studies.ranges import parse_numbers
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.kinds import KINDS, Kind
from iqa_cli.studies.sweep.programs.commands import Program

AnyKind = Kind | Program

_NEGATIVE = re.compile(r"\s*-([0-9.]+)\s*")


@dataclass(frozen=True)
class Step:
    """One kind of distortion at one level. A program whose command has no {level} has none."""

    kind: AnyKind
    level: float | Palette | None

    def __str__(self) -> str:
        return self.kind.name if self.level is None else f"{self.kind.name} {self.level}"


def parse_kinds(text: str, programs: Sequence[Program] = ()) -> list[AnyKind]:
    """The kinds in a comma-separated list, each once. Every program must be among them."""
    known: dict[str, AnyKind] = {**KINDS, **{program.name.lower(): program for program in programs}}
    names = dict.fromkeys(name.strip().lower() for name in text.split(",") if name.strip())
    for name in names or [text]:
        if name not in known:
            remedy = f"choose from {', '.join(known)}, or add one with --program"
            raise InputError(f"{name!r} is not a kind of distortion", remedy)
    for program in programs:
        if program.name.lower() not in names:
            remedy = f"name it there, as in: iqa sweep {','.join([*names, program.name])} …"
            raise InputError("it is not among the kinds to sweep", remedy, subject=f"--program {program.name}")
    return [known[name] for name in names]


def parse_levels(text: str) -> list[float]:
    """Whole levels are integers, so that they print without a point."""
    return [int(number) if number == int(number) else float(number) for number in parse_numbers(text, "--levels")]


def takes_levels(kind: AnyKind) -> bool:
    """Whether --levels applies to it."""
    return kind.has_levels if isinstance(kind, Program) else bool(kind.levels)


def steps_of(kinds: Sequence[AnyKind], levels: Sequence[str], palettes: Sequence[Palette]) -> list[Step]:
    """Each kind at each of its levels. Each of `levels` is a list for all kinds, or KIND=LIST for one."""
    names = [kind.name.lower() for kind in kinds if takes_levels(kind)]
    needs_palettes = any(isinstance(kind, Kind) and not kind.levels for kind in kinds)
    if levels and needs_palettes and not names:
        raise InputError("--levels does not apply to palettes", "give each palette with --palette FILE")
    lists = _lists_by_kind(levels, names)
    if needs_palettes != bool(palettes):
        raise InputError("the kind 'palette' and --palette go together, as in: iqa sweep palette IMAGE --palette FILE")
    steps = []
    for kind in kinds:
        typed = lists.get(kind.name.lower()) or lists.get("")
        if isinstance(kind, Program):
            steps += [Step(kind, level) for level in _levels_of_program(kind, typed)]
        elif kind.levels:
            steps += [Step(kind, _checked(kind, number)) for number in parse_levels(",".join(typed or [kind.levels]))]
        else:
            steps += [Step(kind, palette) for palette in dict.fromkeys(palettes)]
    return steps


def _levels_of_program(program: Program, lists: Sequence[str] | None) -> Sequence[float | None]:
    """A program has no bounds, so single numbers may also be negative."""
    if not program.has_levels:
        return [None]
    if not lists:
        remedy = f"give them, as in --levels {program.name}=4,16,64"
        raise InputError("its command has {level}, but it has no levels", remedy, subject=f"--program {program.name}")
    levels = []
    for part in ",".join(lists).strip(", ").split(","):
        negative = _NEGATIVE.fullmatch(part)
        levels += [-parse_levels(negative[1])[0]] if negative else parse_levels(part)
    return list(dict.fromkeys(levels))


def _lists_by_kind(levels: Sequence[str], names: Sequence[str]) -> dict[str, list[str]]:
    """The lists that were typed for each kind, and under "" those for all kinds."""
    lists: dict[str, list[str]] = {}
    for text in levels:
        name, _, numbers = text.lower().rpartition("=")
        if "=" in name:
            raise InputError("names more than one kind", "repeat --levels for each", subject=f"--levels {text}")
        if name and name.strip() not in names:
            cause = f"this sweep has no levels of {name!r}"
            remedy = f"name one of {', '.join(names)}" if names else "put {level} in a program's command"
            raise InputError(cause, remedy, subject=f"--levels {text}")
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
