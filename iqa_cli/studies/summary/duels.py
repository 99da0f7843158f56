"""One group against another, image by image."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.stats.wilcoxon import signed_ranks, wilcoxon_p

Badness = Callable[[Array], Array]


class Duel:
    """Two groups whose samples `are_paired`. Two exact copies tie, whatever stands in for their scores.

    Args:
        badness: None if nobody knows which way is better. There are then no `gains`.
    """

    def __init__(self, samples: Samples, group: int, other: int, badness: Badness | None) -> None:
        own, others = samples.of(group), samples.of(other)
        self._values = samples.values[own], samples.values[others]
        self._infinities = samples.infinities[own], samples.infinities[others]
        self._are_tied = (self._infinities[0] == self._infinities[1]) & (np.abs(self._infinities[0]) == 1)
        self._badness = badness
        self.n = int(samples.n[group])
        self.differences = self._subtract(*self._values)

    @property
    def mean_difference(self) -> float:
        with np.errstate(invalid="ignore"):
            return float(self.differences.mean())

    @property
    def p(self) -> float:
        """How likely differences so one-sided would be by chance."""
        return wilcoxon_p(self.differences)

    @cached_property
    def gains(self) -> Array:
        """How much better the group is on each image."""
        assert self._badness
        own, other = self._values
        return self._subtract(self._badness(other), self._badness(own))

    @property
    def wins(self) -> int:
        """An infinite score beats, or loses to, the finite one that stands in for it."""
        assert self._badness
        infinite_badness = np.sign(self._badness(np.array([np.inf])))
        has_better_infinities = (self._infinities[0] - self._infinities[1]) * infinite_badness < 0
        return int(np.count_nonzero((self.gains > 0) | ((self.gains == 0) & has_better_infinities)))

    @property
    def leans_its_way(self) -> bool:
        """Whether the test favours the group. A better mean may rest on a few images alone."""
        return bool(signed_ranks(self.gains).sum() > 0)

    def _subtract(self, one: Array, other: Array) -> Array:
        with np.errstate(invalid="ignore"):
            return np.where(self._are_tied, 0, np.nan_to_num(one - other, nan=0, posinf=np.inf, neginf=-np.inf))
