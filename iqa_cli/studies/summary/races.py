"""Which group leads among those that compete, and whether that could be chance."""

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.duels import Badness, Duels
from iqa_cli.studies.summary.samples import Samples
from iqa_cli.studies.summary.stats.wilcoxon import signed_ranks, wilcoxon_p

SIGNIFICANCE = 0.05


class Race(NamedTuple):
    """At least two groups that have the same images, best first.

    Attributes:
        best: Those to mark, as in every other table: none that has fewer exact copies than another, and not all.
    """

    groups: Sequence[int]
    best: Sequence[int]
    is_a_tie: bool

    @property
    def leader(self) -> int:
        return self.groups[0]

    @property
    def runner_up(self) -> int:
        return self.groups[1]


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


class Races:
    """The races in one column.

    Args:
        heats: For each group, a number that it shares with those that it competes with.
    """

    def __init__(self, samples: Samples, heats: Array, badness: Badness) -> None:
        self.samples = samples
        self._badness = badness
        runners = np.flatnonzero(samples.is_compared & ~np.isnan(samples.mean))
        mean_badness = badness(samples.mean[runners])
        infinite_badness = samples.infinity_counts[runners] * np.sign(badness(np.array(np.inf)))
        entries = zip(
            heats[runners].tolist(), mean_badness.tolist(), infinite_badness.tolist(), runners.tolist(), strict=True
        )
        ranked = sorted(map(_Entry._make, entries))
        fields = [list(field) for _, field in itertools.groupby(ranked, lambda entry: entry.heat)]
        self.all = [_race_of(field) for field in fields if len(field) > 1]

    @functools.cached_property
    def _against_leaders(self) -> Duels:
        leaders = np.full(len(self.samples.n), -1)
        for race in self.all:
            leaders[race.groups] = race.leader
        return Duels(self.samples, leaders, self._badness)

    def wins_of_leader(self, race: Race) -> int:
        """The images on which it beats the runner-up."""
        return int(self._against_leaders.losses[race.runner_up])

    def hardest_challenge(self, race: Race) -> Challenge:
        """The best rival that is not clearly beaten, or else the one with the highest p.

        A lead counts only if it holds against every rival, so many rivals make it no easier to find by chance.
        """
        challenges = []
        for rival in race.groups[1:]:
            gains = self._against_leaders.gains[self.samples.of(rival)]
            challenges.append(Challenge(rival, wilcoxon_p(gains), bool(signed_ranks(gains).sum() < 0)))
            if not challenges[-1].is_beaten:
                return challenges[-1]
        return max(challenges, key=lambda challenge: challenge.p)


class _Entry(NamedTuple):
    """It sorts by heat, and within one as `reports.standing.Standing` does."""

    heat: int
    badness: float
    infinite_badness: float
    group: int


def _race_of(field: Sequence[_Entry]) -> Race:
    standings = [(entry.badness, entry.infinite_badness) for entry in field]
    ideal = (field[0].badness, min(entry.infinite_badness for entry in field))
    best = [entry.group for entry, standing in zip(field, standings, strict=True) if standing == ideal]
    return Race([entry.group for entry in field], best if len(best) < len(field) else [], standings[0] == standings[1])
