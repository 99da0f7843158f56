"""The JND values of a study: which to try, and which was best."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.studies.validate.agreement import Agreement

DEFAULT_STEP = "0.2"
MOST_VALUES = 1000
SUBSETS = 10

_NUMBER = r"\s*(\d{1,6}(?:\.\d{0,9})?|\.\d{1,9})\s*"
_PART = re.compile(f"{_NUMBER}(?:-{_NUMBER}(?::{_NUMBER})?)?", re.ASCII)


def parse_jnds(text: str) -> list[float]:
    """The values of numbers and `FROM-TO:STEP` ranges, rising. Steps add up in decimal, so values print as typed.

    >>> parse_jnds("2.3,2.4-3:0.2")
    [2.3, 2.4, 2.6, 2.8, 3.0]
    """
    return sorted({float(value) for part in text.split(",") for value in _values(part)})


def _values(part: str) -> list[Decimal]:
    match = _PART.fullmatch(part)
    if not match:
        raise InputError(f"{part!r} is not a JND value or a range of them; write it like 2.3 or 0-6:0.2")
    first, last, step = Decimal(match[1]), Decimal(match[2] or match[1]), Decimal(match[3] or DEFAULT_STEP)
    if last < first or not step:
        raise InputError(f"the JND range {part!r} does not rise; write it like 0-6:0.2")
    count = int((last - first) / step) + 1
    if count > MOST_VALUES:
        raise InputError(f"the JND range {part!r} has {count} values; take a longer step, for {MOST_VALUES} at most")
    return [first + index * step for index in range(count)]


def peak(rows: Iterable[Agreement], statistic: str) -> Agreement | None:
    """The row in which a statistic is highest; of equals, the first. None if no row has it."""
    defined = (row for row in rows if getattr(row, statistic) is not None)
    return max(defined, key=lambda row: round(getattr(row, statistic), 12), default=None)


def random_halves(units: Array, seed: int) -> Sequence[Array]:
    """Which pairs are in each of a few random subsets, each with half of the units."""
    names, generator = np.unique(units), np.random.default_rng(seed)
    return [np.isin(units, generator.choice(names, (len(names) + 1) // 2, replace=False)) for _ in range(SUBSETS)]
