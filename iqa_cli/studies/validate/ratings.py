"""What a source holds: people's scores, and either the pairs that they rated or metrics' scores of those pairs."""

from dataclasses import dataclass, field

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import Problem
from iqa_cli.pairing import Pair, natural_key

ALL = "all"
"""The name of the group that holds every pair."""


@dataclass(frozen=True, slots=True)
class Rating:
    """A pair, the score that people gave it, and its type of distortion ("" if that is unknown)."""

    pair: Pair
    opinion: float
    distortion: str = ""


@dataclass(frozen=True, slots=True)
class RatedPairs:
    """A database or a score list, the files that hold its scores, and lines for standard error on how it was read."""

    name: str
    ratings: list[Rating]
    files: list[str]
    messages: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class ScoreTable:
    """People's scores beside metrics', which is what a study works on. Every array has a value for each pair.

    Attributes:
        name: The database or list.
        opinions: People's scores.
        references: A label that pairs of the same reference image share; "" where it is unknown.
        distortions: The type of distortion; "" where it is unknown.
        failed: Whether the pair could not be judged at all.
        scores: By JND value, then by column. NaN stands for a score that is undefined or failed.
        messages: Lines for standard error on how these were found.
        notes: For each note on a pair's scores, the pair's file and the note.
        problems: Why pairs failed, each reason once.
    """

    name: str
    opinions: Array
    references: Array
    distortions: Array
    failed: Array
    scores: dict[float, dict[str, Array]]
    messages: list[str] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def columns(self) -> list[str]:
        return list(next(iter(self.scores.values())))

    def groups(self) -> dict[str, Array]:
        """Which pairs are in each group: the whole set, then each type of distortion."""
        kinds = sorted(set(self.distortions.tolist()) - {""}, key=natural_key)
        return {ALL: np.ones(len(self.opinions), bool)} | {kind: self.distortions == kind for kind in kinds}
