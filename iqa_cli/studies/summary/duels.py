"""Groups against other groups, image by image."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.stats.means import means_by

Badness = Callable[[Array], Array]


class Duels:
    """Each group against its opponent. Two exact copies tie, whatever stands in for their scores.

    Args:
        opponents: For each group, another one or −1.
        badness: None if nobody knows which way is better. There are then no gains, wins or losses.

    Attributes:
        is_held: For each group, whether it has an opponent with the same images. All else holds only for those.
        differences: For each sample, its value less the opponent's.
    """

    def __init__(self, samples: Samples, opponents: Array, badness: Badness | None) -> None:
        self._samples = samples
        self._badness = badness
        groups = np.arange(len(opponents))
        self.is_held = (opponents >= 0) & (opponents != groups) & samples.are_paired(groups, opponents)
        shift = np.where(self.is_held, samples.starts[opponents] - samples.starts, 0)
        self._others = np.arange(len(samples.values)) + shift[samples.group]
        self._infinity_lead = samples.infinities - samples.infinities[self._others]
        self.differences = self._less_the_opponents(samples.values)

    @cached_property
    def mean_differences(self) -> Array:
        return means_by(self._samples.group, self.differences, len(self.is_held))

    @cached_property
    def gains(self) -> Array:
        """For each sample, how much better it is than the opponent's."""
        assert self._badness
        return -self._less_the_opponents(self._badness(self._samples.values))

    @cached_property
    def wins(self) -> Array:
        return np.bincount(self._samples.group[self._outcomes > 0], minlength=len(self.is_held))

    @cached_property
    def losses(self) -> Array:
        return np.bincount(self._samples.group[self._outcomes < 0], minlength=len(self.is_held))

    @cached_property
    def _outcomes(self) -> Array:
        """Above zero for a win. An infinite score beats, or loses to, the finite one that stands in for it."""
        assert self._badness
        worth_of_infinity = -np.sign(self._badness(np.array(np.inf)))
        return np.where(self.gains != 0, self.gains, self._infinity_lead * worth_of_infinity)

    def _less_the_opponents(self, values: Array) -> Array:
        are_same_infinity = (self._infinity_lead == 0) & (np.abs(self._samples.infinities) == 1)
        are_tied = are_same_infinity | (values == values[self._others])
        return np.subtract(values, values[self._others], out=np.zeros(len(values)), where=~are_tied)
