"""Wilcoxon's signed-rank test."""

import numpy as np
from scipy import stats

from iqa_cli.arrays import Array

_MOST_ENUMERATED = 13
"""Up to so many pairs, SciPy tries every choice of signs if there are ties. One at a time, that takes it seconds."""


def wilcoxon_p(differences: Array) -> float:
    """The two-sided p-value of `scipy.stats.wilcoxon` at its defaults, and 1 if every difference is zero.

    >>> wilcoxon_p(np.array([1.0, 2, 3, 4, 5, 6]))
    0.03125
    """
    if np.count_nonzero(differences) < 2:
        return 1.0
    if len(differences) > _MOST_ENUMERATED:
        return float(stats.wilcoxon(differences).pvalue)
    ranks = signed_ranks(differences)
    sums = np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums - rank, sums + rank])
    return float(np.mean(np.abs(sums) >= abs(ranks.sum())))


def signed_ranks(differences: Array) -> Array:
    """The ranks of the differences other than zero, with their signs. The sum says which way the test leans."""
    differences = differences[differences != 0]
    return np.sign(differences) * stats.rankdata(np.abs(differences))
