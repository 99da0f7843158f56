"""Weighted k-means, from coarse to fine.

Several starts compete on a small summary of the colours, where an iteration costs next to nothing. The winner is then
refined on a larger one. scikit-learn's KMeans is not used: its sums depend on the number of threads, and importing it
takes longer than a whole sweep's clustering.
"""

import math

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.colours.histogram import Cloud, Histogram
from iqa_cli.studies.sweep.colours.spaces import UNIT, nearest

_STARTS = 8
_ITERATIONS = 50
_MOST_DISTANCES = 2**30  # Thousands of centres get fewer iterations, which would take minutes and gain little.
_SETTLED = UNIT / 8  # The centres have settled once none moves further than this.


def kmeans(colours: Histogram, k: int, seed: int) -> Array:
    """The k points that stand for the colours with the least squared error that was found; all, if there are fewer."""
    coarse, fine = colours.summary(max(500, 4 * k)), colours.summary(max(8000, 64 * k))
    if len(coarse) <= k:
        return coarse.points
    random = np.random.default_rng(seed)
    starts = _STARTS if k <= 64 else 1  # With many centres, good and bad luck even out.
    tries = [_settle(coarse, _scatter(coarse, k, random)) for _ in range(starts)]
    return _settle(fine, min(tries, key=lambda centres: _errors(fine, centres).sum()))


def _scatter(cloud: Cloud, k: int, random: np.random.Generator) -> Array:
    """Greedy k-means++: each centre is the best of a few points, drawn in proportion to their present error."""
    points, squares = cloud.points, (cloud.points**2).sum(axis=1)
    chosen: list[int] = []
    errors = cloud.weights * (3 * (256 * UNIT) ** 2)  # more than any real error
    for _ in range(k):
        running = errors.cumsum()
        drawn = running.searchsorted((1 - random.random(2 + int(math.log(k)))) * running[-1])
        distances = squares[drawn, None] - 2 * points[drawn] @ points.T + squares
        outcomes = np.minimum(errors, cloud.weights * distances)
        best = outcomes.sum(axis=1).argmin()
        chosen.append(drawn[best])
        errors = outcomes[best]
    return points[chosen]


def _settle(cloud: Cloud, centres: Array) -> Array:
    """Lloyd's iteration. A centre that loses all its points moves to the point with the largest error."""
    for _ in range(min(_ITERATIONS, 2 + _MOST_DISTANCES // (len(cloud) * len(centres)))):
        moved = cloud.merged(nearest(cloud.points, centres)).points
        while len(moved) < len(centres):
            moved = np.vstack([moved, cloud.points[_errors(cloud, moved).argmax()]])
        if abs(moved - centres).max() <= _SETTLED:
            break
        centres = moved
    return moved


def _errors(cloud: Cloud, centres: Array) -> Array:
    return cloud.weights * ((cloud.points - centres[nearest(cloud.points, centres)]) ** 2).sum(axis=1)
