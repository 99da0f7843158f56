"""Correlations between a metric's scores and people's. They are absolute, since either scale may run downwards."""

import math

import numpy as np

from iqa_cli.arrays import Array

FEWEST_PAIRS = 3  # any two points correlate perfectly


def why_no_correlation(scores: Array, opinions: Array) -> str:
    """Why these finite scores have no correlation; "" if they have one."""
    if len(scores) < FEWEST_PAIRS:
        return f"a correlation needs {FEWEST_PAIRS} pairs"
    if _is_flat(scores):
        return "every pair has the same score"
    if _is_flat(opinions):
        return "people gave every pair the same score"
    return ""


def mean_and_spread(values: Array) -> tuple[float, float]:
    """The mean and the standard deviation, at magnitudes whose squares would overflow or vanish too."""
    unit = np.abs(values).max()
    return float((values / unit).mean() * unit), float((values / unit).std() * unit)


def standardised(values: Array) -> Array:
    """Values that are not all equal, moved and scaled to mean 0 and variance 1."""
    mean, spread = mean_and_spread(values)
    return (values - mean) / spread


def pearson(scores: Array, opinions: Array) -> float:
    """Pearson's linear correlation.

    >>> round(pearson(np.array([1.0, 2.0, 3.0]), np.array([9.0, 7.0, 8.0])), 6)
    0.5
    """
    return min(1.0, abs(float(np.mean(standardised(scores) * standardised(opinions)))))


def srocc(scores: Array, opinions: Array) -> float:
    """Spearman's rank correlation. Ties share their mean rank."""
    from scipy.stats import rankdata

    return pearson(rankdata(scores), rankdata(opinions))


def direction(scores: Array, opinions: Array) -> int:
    """The sign that `srocc` drops: 1 if the two rise together, −1 if one falls as the other rises, 0 if neither.

    >>> direction(np.array([1.0, 2.0, 3.0]), np.array([9.0, 7.0, 8.0]))
    -1
    """
    from scipy.stats import rankdata

    middle = (len(scores) + 1) / 2
    return int(np.sign(np.dot(rankdata(scores) - middle, rankdata(opinions) - middle)))


def krocc(scores: Array, opinions: Array) -> float:
    """Kendall's rank correlation, corrected for ties (τ-b)."""
    from scipy.stats import kendalltau

    return abs(float(kendalltau(scores, opinions, method="asymptotic").statistic))


def _is_flat(values: Array) -> bool:
    """Whether the values differ by no more than rounding."""
    return math.isclose(values.min(), values.max(), rel_tol=1e-12)
