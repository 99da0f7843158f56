"""The JND values of a study: which to try, and which was best."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.ranges import parse_numbers
from iqa_cli.studies.validate.agreement import Agreement
from iqa_cli.studies.validate.ratings import ALL

DEFAULT_STEP = "0.2"
SUBSETS = 10
STATISTICS = {"srocc": "SROCC", "pearson": "Pearson"}
"""The correlations that are followed along the JND values, and their titles."""


class Peak(NamedTuple):
    """The JND value at which a correlation is highest, and its gain there over JND 0."""

    metric: str
    statistic: str
    jnd: float
    value: float
    gain: float | None


def parse_jnds(text: str) -> list[float]:
    """The values of `--jnd`, rising."""
    return sorted(map(float, parse_numbers(text, "--jnd", DEFAULT_STEP)))


def peaks(rows: Sequence[Agreement], jnds: Sequence[float]) -> list[Peak]:
    """The best of the `jnds` for each metric and correlation, on the whole set; of equals, the least.

    The rows include those at JND 0, whether or not it is one of the `jnds`.
    """
    found = []
    for metric, statistic in product(dict.fromkeys(row.metric for row in rows), STATISTICS):
        values = {row.jnd: getattr(row, statistic) for row in rows if (row.metric, row.group) == (metric, ALL)}
        defined = {jnd: round(values[jnd], 12) for jnd in jnds if values[jnd] is not None}
        if defined:
            best = max(defined, key=lambda jnd: defined[jnd])
            gain = None if values[0] is None else round(values[best] - values[0], 12)
            found.append(Peak(metric, statistic, best, values[best], gain))
    return found


def random_halves(units: Array, seed: int) -> Sequence[Array]:
    """Which pairs are in each of a few random subsets, each with half of the units."""
    names, generator = np.unique(units), np.random.default_rng(seed)
    return [np.isin(units, generator.choice(names, (len(names) + 1) // 2, replace=False)) for _ in range(SUBSETS)]
