"""A mean and a variance, gathered from the parts of a map that is never held whole."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from iqa_cli.arrays import Array


class Moments(NamedTuple):
    """The count, mean and population variance of some values.

    >>> import numpy as np
    >>> Moments.pooled([Moments.of(np.array([1.0, 3.0])), Moments.of(np.array([5.0, 7.0]))])
    Moments(samples=4, mean=4.0, variance=5.0)
    """

    samples: int
    mean: float
    variance: float

    @property
    def deviation(self) -> float:
        return math.sqrt(self.variance)

    @classmethod
    def of(cls, values: Array) -> "Moments":
        mean = values.mean()
        return cls(values.size, float(mean), float(((values - mean) ** 2).mean()))

    @classmethod
    def pooled(cls, parts: Iterable["Moments"]) -> "Moments":
        parts = list(parts)
        samples = sum(part.samples for part in parts)
        mean = sum(part.samples * part.mean for part in parts) / samples
        squared_deviations = sum(part.samples * (part.variance + (part.mean - mean) ** 2) for part in parts)
        return cls(samples, mean, squared_deviations / samples)
