"""Which group leads among those that compete, and whether that could be chance."""

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.curves import RateChanges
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
    """The leader against one rival, image by image.

    Attributes:
        gains: How much better the rival is on each image.
        wins: The leader's. An exact copy may win with no gain.
    """

    rival: int
    gains: Array
    wins: int
    losses: int

    @property
    def p(self) -> float:
        return wilcoxon_p(self.gains)

    @property
    def is_won(self) -> bool:
        """Whether the test favours the leader, and not just the mean does."""
        return self.p < SIGNIFICANCE and bool(signed_ranks(self.gains).sum() < 0)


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

    def challenge(self, rival: int) -> Challenge:
        duels = self._duels
        return Challenge(rival, duels.gains[self.samples.of(rival)], int(duels.losses[rival]), int(duels.wins[rival]))

    def hardest_challenge(self, race: Race) -> Challenge:
        """That of the best rival that is not clearly beaten, or else the one with the highest p.

        A lead counts only if it holds against every rival, so many rivals make it no easier to find by chance.
        """
        challenges = []
        for challenge in map(self.challenge, race.groups[1:]):
            if not challenge.is_won:
                return challenge
            challenges.append(challenge)
        return max(challenges, key=lambda challenge: challenge.p)

    def _leaders(self) -> Array:
        """For each group, the leader of its race, or −1."""
        leaders = np.full(len(self.samples.n), -1)
        for race in self.all:
            leaders[race.groups] = race.leader
        return leaders

    @functools.cached_property
    def _duels(self) -> Duels:
        return Duels(self.samples, self._leaders(), self._badness)


class CurveRaces(Races):
    """The races on BD-rates. Two rivals may each have been measured over another range of the anchor's scores.

    Their order is therefore only a first guess, and the leader must beat each rival's own curves.
    """

    def __init__(self, changes: RateChanges, heats: Array) -> None:
        super().__init__(changes.samples, heats, np.asarray)
        self._changes = changes

    def challenge(self, rival: int) -> Challenge:
        gains = self._savings[self.samples.cells[self.samples.of(rival)]]
        gains = gains[~np.isnan(gains)]
        return Challenge(rival, gains, int(np.count_nonzero(gains < 0)), int(np.count_nonzero(gains > 0)))

    @functools.cached_property
    def _savings(self) -> Array:
        return self._changes.log_savings(self._leaders())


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
