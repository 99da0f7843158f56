"""Means that compete: those of several test folders, or of the levels of a sweep. Each of these is a *side*.

In each column, every mean is of the same images. An image is left out if some side has no score for it, or if no side
has a finite one. Any other infinite score needs a finite *stand-in*: left out, an exact copy would count against its
side, and taken at its word it would outweigh all the other images. The stand-in is the highest finite score that the
side is known to reach: one of its own, or a rival's on an image where its own is infinite. −∞ mirrors that.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from iqa_cli.reports.means import Means
from iqa_cli.scoring.notes import Note


class Entry(NamedTuple):
    """One side's scores of one image, by column; none if it could not be scored."""

    side: Hashable
    image: str
    scores: Mapping[str, float | None]


class RivalMeans:
    """The means of several sides. The entries are read several times, so that they need not fit in memory.

    >>> psnr = {"a": [math.inf, 36.0, 10.0], "b": [48.0, 34.0, None]}
    >>> rivals = RivalMeans([Entry(side, str(n), {"psnr": psnr[side][n]}) for side in psnr for n in range(3)])
    >>> rivals.of("a").values, rivals.of("b").values
    ({'psnr': 42.0}, {'psnr': 41.0})

    Attributes:
        overall: The mean of all the sides' scores, as they were counted.
    """

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._columns: dict[str, _Column] = defaultdict(_Column)
        self._means: dict[Hashable, Means] = defaultdict(Means)
        self.overall = Means()

        for side, image, scores in entries:
            for name, score in scores.items():
                self._columns[name].survey(side, image, score)
        for column, side, image, score in self._cells(entries):
            column.compare(side, image, score)
        if not all(column.is_plain for column in self._columns.values()):
            for column, side, image, score in self._cells(entries):
                column.extend_reach(side, image, score)
        for side, image, scores in entries:
            counted = {
                name: self._columns[name].count(side, image, score)
                for name, score in scores.items()
                if score is None or image not in self._columns[name].gaps
            }
            self._means[side].add(counted)
            self.overall.add(counted)

    def of(self, side: Hashable) -> Means:
        """A side's means. A column in which the sides share no image may be missing."""
        return self._means[side]

    def infinities(self, side: Hashable) -> dict[str, int]:
        """For each column, the side's scores of ∞ less its scores of −∞."""
        return {name: column.infinities[side] for name, column in self._columns.items()}

    def notes(self, noun: str) -> list[Note]:
        """What was done to make the means comparable. The noun says what a side is."""
        columns_by_text = defaultdict(list)
        for name, column in self._columns.items():
            for text in column.remarks(noun):
                columns_by_text[text].append(name)
        return [Note(text, tuple(names)) for text, names in columns_by_text.items()]

    def _cells(self, entries: Iterable[Entry]) -> Iterator[tuple["_Column", Hashable, str, float | None]]:
        """Every entry's score in every column, even one that it lacks."""
        for side, image, scores in entries:
            for name, column in self._columns.items():
                yield column, side, image, scores.get(name)


class _Range(NamedTuple):
    """The lowest and the highest of some finite scores."""

    low: float = math.inf
    high: float = -math.inf

    def including(self, score: float) -> "_Range":
        return _Range(min(self.low, score), max(self.high, score))


class _Column:
    """How one column's scores count. Each method sees all the scores before the next sees any.

    Attributes:
        gaps: The images that some side has no score for.
    """

    def __init__(self) -> None:
        self.infinities: Counter[Hashable] = Counter()
        self.gaps: set[str] = set()
        self._uneven_gaps: set[str] = set()  # those at which another side does have a score
        self._sides: set[Hashable] = set()  # A side with no score at all takes no part, and costs the others nothing.
        self._infinite_images: set[str] = set()
        self._rivals: dict[str, _Range] = {}  # the finite scores of the images that also have an infinite one
        self._reach: dict[Hashable, _Range] = defaultdict(_Range)
        self._finite_sides: set[Hashable] = set()
        self._replaced: set[float] = set()

    def survey(self, side: Hashable, image: str, score: float | None) -> None:
        """Find the sides that take part, and the images that have an infinite score."""
        if score is not None:
            self._sides.add(side)
            if math.isinf(score):
                self._infinite_images.add(image)

    def compare(self, side: Hashable, image: str, score: float | None) -> None:
        """Find the gaps, and the finite scores that infinite ones are up against."""
        if score is None:
            if side in self._sides:
                self.gaps.add(image)
        elif math.isfinite(score) and image in self._infinite_images:
            self._rivals[image] = self._rivals.get(image, _Range()).including(score)

    @property
    def is_plain(self) -> bool:
        """Whether there is nothing to leave out or to stand in for."""
        return not self.gaps and not self._rivals

    def extend_reach(self, side: Hashable, image: str, score: float | None) -> None:
        """Find each side's stand-ins, from the images that are not left out."""
        if score is None:
            return
        if image in self.gaps:
            self._uneven_gaps.add(image)
        elif math.isfinite(score):
            self._finite_sides.add(side)
            self._reach[side] = self._reach[side].including(score)
        elif rivals := self._rivals.get(image):
            low, high = self._reach[side]
            self._reach[side] = _Range(low, max(high, rivals.high)) if score > 0 else _Range(min(low, rivals.low), high)

    def count(self, side: Hashable, image: str, score: float | None) -> float | None:
        """What `Means` is given for a score. It leaves out what is still infinite, unless the side has nothing else."""
        if score is None or math.isfinite(score):
            return score
        self.infinities[side] += 1 if score > 0 else -1
        if image not in self._rivals or side not in self._finite_sides:
            return score
        self._replaced.add(score)
        return self._reach[side].high if score > 0 else self._reach[side].low

    def remarks(self, noun: str) -> Iterator[str]:
        if self._uneven_gaps:
            yield f"every mean leaves out the images that some {noun} has no score for ({len(self._uneven_gaps)})"
        if math.inf in self._replaced:
            yield (
                f"in a mean, inf counts as the highest finite score that its {noun} reached or exceeded, "
                "and no mean is marked best over one with more exact copies"
            )
        if -math.inf in self._replaced:
            yield f"in a mean, -inf counts as the lowest finite score that its {noun} fell to or below"
