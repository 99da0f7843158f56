"""Limits on scores: `--min` and `--max`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.scoring.rows import Miss
from iqa_cli.settings.columns import Column, covered_by

Side = Literal["min", "max"]
SIDES: tuple[Side, ...] = ("min", "max")


class Limit(NamedTuple):
    """The least or the greatest score that a column may have. A score at the limit passes."""

    column: Column
    side: Side
    value: float

    def check(self, score: float | None) -> Miss | None:
        if score is not None and (score >= self.value if self.side == "min" else score <= self.value):
            return None
        name, limit = self.column.name, f"the {self.side}imum {self.value:.12g}"
        if score is None:
            return Miss(name, f"{name} is undefined, so it misses {limit}")
        return Miss(name, f"{name} {apart(score, self.value)} is {'below' if self.side == 'min' else 'above'} {limit}")

    @property
    def warning(self) -> str:
        """What to say if the limit stops good scores and lets bad ones through."""
        metric, right = self.column.metric, "max" if self.side == "min" else "min"
        if metric.better != {"min": "lower", "max": "higher"}[self.side]:
            return ""
        return f"--{self.side} points the wrong way for {metric.name}, where {metric.better} is better; use --{right}"


def apart(score: float, other: float) -> str:
    """A score with as many digits as it takes to tell it from another.

    >>> apart(31.41592653, 40), apart(0.99999999, 1)
    ('31.4159', '0.99999999')
    """
    return next((text for n in range(6, 18) if (text := f"{score:.{n}g}") != f"{other:.{n}g}"), f"{score:.6g}")


def parse_assignments(texts: Iterable[str], flag: str) -> dict[str, float]:
    """Read the values of a flag that takes COLUMN=X.

    >>> parse_assignments(["psnr=30", "ssim:beta=0.1_l=0.9"], "--min")
    {'psnr': 30.0, 'ssim:beta=0.1_l': 0.9}
    """
    values = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        try:
            values[name] = float(number)
        except ValueError:
            name = ""
        if not name or math.isnan(values[name]):
            raise InputError(f"{flag} {text}: this is not COLUMN=X", "give a column and a number, as in ssim_l=0.95")
    return values


def by_column(values: Mapping[str, float], columns: Sequence[Column]) -> dict[Column, float]:
    """Each column's value, where one given for the column itself beats one given for its whole metric."""
    broad_first = sorted(values, key=lambda name: (-len(covered_by(name, columns)), len(name)))
    return {column: values[name] for name in broad_first for column in covered_by(name, columns)}
