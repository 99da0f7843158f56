"""Heckbert's median cut."""

import heapq
import itertools

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.colours.histogram import Histogram, WeightedPoints


def median_cut(colours: Histogram, k: int) -> Array:
    """The means of k boxes, made by halving the box with the largest squared error, again and again."""
    age = itertools.count()
    whole = colours.summary(max(2**15, 64 * k))
    boxes = [(-_error(whole), next(age), whole)]
    while len(boxes) < k and boxes[0][0] < 0:
        for half in _halves(heapq.heappop(boxes)[2]):
            heapq.heappush(boxes, (-_error(half), next(age), half))
    return np.array([_mean(box) for _, _, box in boxes])


def _halves(box: WeightedPoints) -> tuple[WeightedPoints, WeightedPoints]:
    """Cut across the longest side, between the two values that part the weight most evenly."""
    _, places = np.unique(box.points[:, np.ptp(box.points, axis=0).argmax()], return_inverse=True)
    below = np.bincount(places, box.weights).cumsum()
    lower = places <= abs(below[:-1] - below[-1] / 2).argmin()
    return box[lower], box[~lower]


def _mean(box: WeightedPoints) -> Array:
    return np.rint(np.average(box.points, axis=0, weights=box.weights))


def _error(box: WeightedPoints) -> float:
    return float((box.weights[:, None] * (box.points - _mean(box)) ** 2).sum())
