"""How far SROCC would move with other pictures, by resampling the ones at hand.

Pairs that share a reference are not independent, so whole references are drawn, with replacement. A resample is held as
the number of times that each pair was drawn: its ranks then follow from one sort that all resamples share.
"""

import numpy as np

from iqa_cli.arrays import Array

RESAMPLES = 2000
CONFIDENCE = 0.95

_TAILS = (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2
_BLOCK = 1 << 16  # resamples × pairs worked on at once, to stay in the cache


def draw_resamples(units: Array, seed: int) -> Array:
    """How often each pair (a column) is in each resample (a row). Pairs with equal `units` are drawn together."""
    names, unit_of_pair = np.unique(units, return_inverse=True)
    generator = np.random.default_rng(seed)
    counts = np.empty((RESAMPLES, len(units)), np.uint8)  # no unit is ever drawn 256 times: the mean is 1
    for row in counts:
        row[:] = np.bincount(generator.integers(len(names), size=len(names)), minlength=len(names))[unit_of_pair]
    return counts


def resampled_srocc(scores: Array, opinions: Array, resamples: Array) -> Array:
    """The signed SROCC of each resample, over the pairs with a finite score; NaN for a resample that has none."""
    kept = np.flatnonzero(np.isfinite(scores))
    if not len(kept):
        return np.full(len(resamples), np.nan)
    rank_scores, rank_opinions = _Ranker(scores[kept]), _Ranker(opinions[kept])

    def correlate(counts: Array) -> Array:
        x, y = rank_scores(counts), rank_opinions(counts)
        spread = np.sqrt(_weighted_dot(counts, x, x) * _weighted_dot(counts, y, y))
        return _weighted_dot(counts, x, y) / np.where(spread > 0, spread, np.nan)

    blocks = np.array_split(resamples, 1 + len(resamples) * len(kept) // _BLOCK)
    return np.concatenate([correlate(block.take(kept, axis=1).astype(np.float64)) for block in blocks])


def interval(correlations: Array) -> tuple[float, float] | None:
    """The percentile interval of signed correlations, as absolute values: it starts at 0 if the sign is in doubt.

    >>> interval(np.linspace(-0.1, -0.9, 41))
    (0.12, 0.88)
    """
    defined = correlations[np.isfinite(correlations)]
    if not len(defined):
        return None
    low, high = (round(float(end), 12) for end in np.quantile(defined, _TAILS))
    nearer, further = sorted([abs(low), abs(high)])
    return (0.0, further) if low < 0 < high else (nearer, further)


def surely_above(correlations: Array, others: Array) -> bool:
    """Whether one metric beats another on the same resamples: the interval of their difference lies above 0."""
    lead = np.abs(correlations) - np.abs(others)
    defined = lead[np.isfinite(lead)]
    return bool(len(defined) and np.quantile(defined, _TAILS[0]) > 1e-12)


class _Ranker:
    """Ranks the same values under many sets of counts."""

    def __init__(self, values: Array) -> None:
        self._order = np.argsort(values)
        self._first = np.searchsorted(values[self._order], values, side="left")
        self._past = np.searchsorted(values[self._order], values, side="right")

    def __call__(self, counts: Array) -> Array:
        """Each value's centred rank, doubled: how many of those drawn are below it, less how many are above."""
        running = np.zeros((len(counts), counts.shape[1] + 1))
        np.cumsum(counts.take(self._order, axis=1), axis=1, out=running[:, 1:])
        return running.take(self._first, axis=1) + running.take(self._past, axis=1) - running[:, -1:]


def _weighted_dot(weights: Array, x: Array, y: Array) -> Array:
    return np.einsum("ij,ij,ij->i", weights, x, y)
