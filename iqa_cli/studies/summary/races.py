"""Which group leads among those that compete, and whether that could be chance."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.reports.standing import Standing
from iqa_cli.studies.summary.duels import Badness, Duel
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.stats.wilcoxon import wilcoxon_p

SIGNIFICANCE = 0.05


class Challenge(NamedTuple):
    """How a rival stands to the leader.

    Attributes:
        leans_to_leader: Whether the test favours the leader, and not just the mean does.
    """

    rival: int
    p: float
    leans_to_leader: bool

    @property
    def is_beaten(self) -> bool:
        return self.leans_to_leader and self.p < SIGNIFICANCE


class Race:
    """At least two groups that have the same images, best first."""

    def __init__(self, samples: Samples, groups: Sequence[int], badness: Badness) -> None:
        self._samples = samples
        self._badness = badness
        self._standings = {group: self._standing(group) for group in groups}
        self.groups = sorted(groups, key=self._standings.__getitem__)
        self.leader, self.runner_up = self.groups[:2]

    @property
    def is_a_tie(self) -> bool:
        return self._standings[self.leader] == self._standings[self.runner_up]

    @property
    def best(self) -> list[int]:
        """The groups to mark, by the rule of every other table."""
        best = functools.reduce(Standing.best_of_both, self._standings.values())
        marked = [group for group in self.groups if self._standings[group] == best]
        return marked if len(marked) < len(self.groups) else []

    def duel(self, rival: int) -> Duel:
        return Duel(self._samples, self.leader, rival, self._badness)

    @functools.cached_property
    def hardest_challenge(self) -> Challenge:
        """The best rival that is not clearly beaten, or else the one with the highest p.

        A lead counts only if it holds against every rival, so many rivals make it no easier to find by chance.
        """
        challenges = []
        for rival in self.groups[1:]:
            duel = self.duel(rival)
            challenges.append(Challenge(rival, wilcoxon_p(duel.gains), duel.leans_its_way))
            if not challenges[-1].is_beaten:
                return challenges[-1]
        return max(challenges, key=lambda challenge: challenge.p)

    def _standing(self, group: int) -> Standing:
        mean, infinities = float(self._samples.mean[group]), int(self._samples.infinity_counts[group])
        return Standing.of(mean, infinities, lambda score: float(self._badness(np.array(score))))


def races_of(groups: Groups, samples: Samples, badness: Badness, within: Sequence[str]) -> list[Race]:
    """A race for each contest and each combination of the values of some fields."""
    heats = groups.numbered_by(within)
    members = defaultdict(list)
    for group in np.flatnonzero(samples.is_compared & ~np.isnan(samples.mean)).tolist():
        members[heats[group], groups.contest_of_group[group]].append(group)
    return [Race(samples, members[key], badness) for key in sorted(members) if len(members[key]) > 1]
