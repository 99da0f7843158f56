"""Where a score or a mean stands among those of its column."""

import math
from collections.abc import Callable
from typing import NamedTuple


class Standing(NamedTuple):
    """A key that sorts best first: by the value, and among equal means by the infinite scores behind them.

    Attributes:
        infinite_badness: The scores that are infinitely bad, less those that are infinitely good.
    """

    badness: float
    infinite_badness: int

    @classmethod
    def of(cls, value: float, infinities: int, badness: Callable[[float], float]) -> "Standing":
        """`infinities` is the number of scores of ∞ behind a mean, less the number of −∞."""
        if not infinities:
            return cls(badness(value), 0)
        are_bad = badness(infinities * math.inf) > 0
        return cls(badness(value), abs(infinities) if are_bad else -abs(infinities))

    def best_of_both(self, other: "Standing") -> "Standing":
        """The standing that is as good as either of the two in each respect."""
        return Standing(min(self.badness, other.badness), min(self.infinite_badness, other.infinite_badness))
