"""An image's distinct colours, and ever coarser summaries of them: what keeps quantizing a large photo quick."""

from dataclasses import dataclass

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.colours.spaces import UNIT, Space, to_points

_FEWEST = 500  # So few points are summarised no further.


@dataclass(frozen=True, eq=False)
class WeightedPoints:
    """N×3 points, each with a weight above 0."""

    points: Array
    weights: Array

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, which: Array) -> "WeightedPoints":
        return WeightedPoints(self.points[which], self.weights[which])

    def merged(self, groups: Array) -> "WeightedPoints":
        """A point for each group that has members, at their mean and with their weight. `groups` numbers them."""
        weights = np.bincount(groups, self.weights)
        sums = np.array([np.bincount(groups, self.weights * axis) for axis in self.points.T])
        used = weights > 0
        return WeightedPoints(np.rint(sums[:, used] / weights[used]).T, weights[used])


@dataclass(frozen=True, eq=False)
class Histogram:
    """The colours of an image.

    Attributes:
        points: The distinct colours, as points of `space`.
        index: H×W, each pixel's place in `points`.
        summaries: The visible colours, weighted by how much of the image they cover, and then ever fewer points.
    """

    space: Space
    points: Array
    index: Array
    summaries: tuple[WeightedPoints, ...]

    def summary(self, size: int) -> WeightedPoints:
        """The smallest summary of at least `size` points, or all the colours where they are fewer."""
        for summary in reversed(self.summaries):
            if len(summary) >= size:
                return summary
        return self.summaries[0]


def histogram(pixels: Array, alpha: Array | None, space: Space) -> Histogram:
    """Count the colours of gray or RGB bytes. A pixel counts as much as it is opaque."""
    colours, index, counts = distinct_colours(pixels)
    points = to_points(colours, space)
    weights = counts.astype(float) if alpha is None or not alpha.any() else np.bincount(index.ravel(), alpha.ravel())
    summaries = [WeightedPoints(points, weights)[weights > 0]]
    side = UNIT if space == "lab" else 2 * UNIT
    while len(summaries[-1]) > _FEWEST:
        cells = _pack((summaries[-1].points / side).astype(np.uint8))
        summaries.append(summaries[-1].merged(_distinct(cells)[1]))
        side *= 2
    return Histogram(space, points, index, tuple(summaries))


def distinct_colours(pixels: Array) -> tuple[Array, Array, Array]:
    """The colours of gray or RGB bytes as N×3 bytes, each pixel's place among them, and each one's count."""
    keys, index, counts = _distinct(_pack(np.broadcast_to(np.atleast_3d(pixels), (*pixels.shape[:2], 3))))
    return (keys[:, None] >> (16, 8, 0)).astype(np.uint8), index, counts


def _pack(triples: Array) -> Array:
    keys = triples[..., 0].astype(np.int32)
    for channel in (1, 2):
        keys <<= 8
        keys |= triples[..., channel]
    return keys


def _distinct(keys: Array) -> tuple[Array, Array, Array]:
    """np.unique with the inverse and the counts, for keys of 24 bits. A table gives the inverse many times faster."""
    values, counts = np.unique(keys, return_counts=True)
    places = np.empty(values[-1] + 1, np.int32)
    places[values] = np.arange(len(values))
    return values, places[keys], counts
