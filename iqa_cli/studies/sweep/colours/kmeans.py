"""Weighted k-means, from coarse to fine.

Several starts compete on a small summary of the colours, where an iteration costs next to nothing. The winner is then
refined on a larger one. scikit-learn's KMeans is not used: its sums depend on the number of threads, and importing it
takes longer than a whole sweep's clustering.
"""

import math

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.colours.histogram import Histogram, WeightedPoints
from iqa_cli.studies.sweep.colours.spaces import UNIT, nearest

_STARTS = 8
_ITERATIONS = 50
_MOST_DISTANCES = 2**30  # Thousands of centres get fewer iterations, which would take minutes and gain little.
_SETTLED = UNIT / 8  # The centres have settled once none moves further than this.


def kmeans(histogram: Histogram, k: int, seed: int) -> Array:
    """The k points that stand for the colours with the least squared error that was found; all, if there are fewer."""
    coarse = histogram.summary(max(500, 4 * k))
    fine = histogram.summary(max(8000, 64 * k))
    if len(coarse) <= k:
        return coarse.points
    random = np.random.default_rng(seed)
    starts = _STARTS if k <= 64 else 1  # With many centres, good and bad luck even out.
    tries = [_lloyd(coarse, _initial_centres(coarse, k, random)) for _ in range(starts)]
    return _lloyd(fine, min(tries, key=lambda centres: _errors(fine, centres).sum()))


def _initial_centres(colours: WeightedPoints, k: int, random: np.random.Generator) -> Array:
    """Greedy k-means++: each centre is the best of a few points, drawn in proportion to their present error."""
    points = colours.points
    squares = (points**2).sum(axis=1)
    chosen: list[int] = []
    errors = colours.weights * (3 * (256 * UNIT) ** 2)  # more than any real error
    for _ in range(k):
        running = errors.cumsum()
        drawn = running.searchsorted((1 - random.random(2 + int(math.log(k)))) * running[-1])
        distances = squares[drawn, None] - 2 * points[drawn] @ points.T + squares
        outcomes = np.minimum(errors, colours.weights * distances)
        best = outcomes.sum(axis=1).argmin()
        chosen.append(drawn[best])
        errors = outcomes[best]
    return points[chosen]


def _lloyd(colours: WeightedPoints, centres: Array) -> Array:
    """Lloyd's iteration. A centre that loses all its points moves to the point with the largest error."""
    for _ in range(min(_ITERATIONS, 2 + _MOST_DISTANCES // (len(colours) * len(centres)))):
        moved = colours.merged(nearest(colours.points, centres)).points
        while len(moved) < len(centres):
            moved = np.vstack([moved, colours.points[_errors(colours, moved).argmax()]])
        if abs(moved - centres).max() <= _SETTLED:
            break
        centres = moved
    return moved


def _errors(colours: WeightedPoints, centres: Array) -> Array:
    return colours.weights * ((colours.points - centres[nearest(colours.points, centres)]) ** 2).sum(axis=1)
