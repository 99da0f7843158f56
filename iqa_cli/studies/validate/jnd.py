"""The JND values of a study: which to try, and which was best."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.studies.validate.agreement import Agreement
from iqa_cli.studies.validate.ratings import ALL

DEFAULT_STEP = "0.2"
MOST_VALUES = 1000
SUBSETS = 10
STATISTICS = {"srocc": "SROCC", "pearson": "Pearson"}
"""The correlations that are followed along the JND values, and their titles."""

_NUMBER = r"\s*(\d{1,6}(?:\.\d{0,9})?|\.\d{1,9})\s*"
_PART = re.compile(f"{_NUMBER}(?:-{_NUMBER}(?::{_NUMBER})?)?", re.ASCII)


class Peak(NamedTuple):
    """The JND value at which a correlation is highest, and its gain there over JND 0."""

    metric: str
    statistic: str
    jnd: float
    value: float
    gain: float | None


def parse_jnds(text: str) -> list[float]:
    """The values of numbers and `FROM-TO:STEP` ranges, rising. Steps add up in decimal, so values print as typed.

    >>> parse_jnds("2.3,2.4-3:0.2")
    [2.3, 2.4, 2.6, 2.8, 3.0]
    """
    return sorted({float(value) for part in text.split(",") for value in _values(part)})


def _values(part: str) -> list[Decimal]:
    match = _PART.fullmatch(part)
    if not match:
        raise InputError(f"--jnd: {part!r} is not a number from 0 up or a range; write it like 2.3 or 0-6:0.2")
    first, last, step = Decimal(match[1]), Decimal(match[2] or match[1]), Decimal(match[3] or DEFAULT_STEP)
    if last < first or not step:
        raise InputError(f"--jnd: the range {part!r} does not rise; write it like 0-6:0.2")
    count = int((last - first) / step) + 1
    if count > MOST_VALUES:
        raise InputError(f"--jnd: the range {part!r} has {count} values; take a longer step, for {MOST_VALUES} at most")
    return [first + index * step for index in range(count)]


def peaks(rows: Sequence[Agreement], jnds: Sequence[float]) -> list[Peak]:
    """The best of the `jnds` for each metric and correlation, on the whole set; of equals, the least.

    The rows include those at JND 0, whether or not it is one of the `jnds`.
    """
    found = []
    for metric, statistic in product(dict.fromkeys(row.metric for row in rows), STATISTICS):
        values = {row.jnd: getattr(row, statistic) for row in rows if (row.metric, row.group) == (metric, ALL)}
        if defined := {jnd: round(values[jnd], 12) for jnd in jnds if values[jnd] is not None}:
            best = max(defined, key=defined.__getitem__)
            gain = None if values[0] is None else round(values[best] - values[0], 12)
            found.append(Peak(metric, statistic, best, values[best], gain))
    return found


def random_halves(units: Array, seed: int) -> Sequence[Array]:
    """Which pairs are in each of a few random subsets, each with half of the units."""
    names, generator = np.unique(units), np.random.default_rng(seed)
    return [np.isin(units, generator.choice(names, (len(names) + 1) // 2, replace=False)) for _ in range(SUBSETS)]
