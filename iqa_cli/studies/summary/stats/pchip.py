"""PCHIP, the monotone cubic of Fritsch and Butland, for many rising curves at once.

It is SciPy's `PchipInterpolator`, which takes one curve at a time and so minutes for a large study.
"""

import numpy as np

from iqa_cli.arrays import Array


class RisingCurves:
    """Curves whose points lie end to end in x and y. Within each, both rise strictly.

    Args:
        lengths: How many points each has, which is at least three.

    >>> curves = RisingCurves(np.array([0.0, 1, 3]), np.array([0.0, 2, 6]), np.array([3]))
    >>> curves.mean_between(np.array([0]), np.array([1.0]), np.array([2.0]))
    array([3.])
    """

    def __init__(self, x: Array, y: Array, lengths: Array) -> None:
        self._x, self._y, self._lengths = x, y, lengths
        self._firsts = np.cumsum(lengths) - lengths
        lasts = self._firsts + lengths - 1
        self.least_x, self.greatest_x = x[self._firsts], x[lasts]
        self._slopes = np.empty(len(x))
        inner = np.setdiff1d(np.arange(len(x)), np.concatenate([self._firsts, lasts]), assume_unique=True)
        self._slopes[inner] = _inner_slope(*self._segments(inner - 1), *self._segments(inner))
        self._slopes[self._firsts] = _end_slope(*self._segments(self._firsts), *self._segments(self._firsts + 1))
        self._slopes[lasts] = _end_slope(*self._segments(lasts - 1), *self._segments(lasts - 2))

    def mean_between(self, curves: Array, low: Array, high: Array) -> Array:
        """The mean of y on each of some curves, over a range of x that it spans."""
        counts = self._lengths[curves] - 1
        owner = np.arange(len(curves)).repeat(counts)
        place_in_curve = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        starts = self._firsts[curves][owner] + place_in_curve
        areas = self._area_up_to(starts, high[owner]) - self._area_up_to(starts, low[owner])
        return np.bincount(owner, areas, len(curves)) / (high - low)

    def _segments(self, starts: Array) -> tuple[Array, Array]:
        """The width and the slope of the chord from each of some points to the next."""
        width = self._x[starts + 1] - self._x[starts]
        return width, (self._y[starts + 1] - self._y[starts]) / width

    def _area_up_to(self, starts: Array, x: Array) -> Array:
        """The area under the part of each segment that lies below x."""
        h, chord = self._segments(starts)
        d0, d1 = self._slopes[starts], self._slopes[starts + 1]
        square, cube = (3 * chord - 2 * d0 - d1) / h, (d0 + d1 - 2 * chord) / h**2
        t = np.clip(x - self._x[starts], 0, h)
        return t * (self._y[starts] + t * (d0 / 2 + t * (square / 3 + t * cube / 4)))


def _inner_slope(h0: Array, chord0: Array, h1: Array, chord1: Array) -> Array:
    """A weighted harmonic mean of the chords on both sides."""
    w0, w1 = h0 + 2 * h1, 2 * h0 + h1
    return (w0 + w1) / (w0 / chord0 + w1 / chord1)


def _end_slope(h0: Array, chord0: Array, h1: Array, chord1: Array) -> Array:
    """That of the parabola through the three outer points, but never downhill."""
    return np.maximum(((2 * h0 + h1) * chord0 - h0 * chord1) / (h0 + h1), 0)
