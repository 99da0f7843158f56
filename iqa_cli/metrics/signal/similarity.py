"""Comparing two feature maps pixel by pixel, and pooling the result into a score."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import UndefinedScore


def similarity(a: Array, b: Array, c: float) -> Array:
    """S(a, b; c) = (2ab + c)/(a² + b² + c) at each pixel, in a form that rounding cannot lift above 1.

    >>> similarity(np.array([3.0, 1.0]), np.array([3.0, 0.0]), 1).tolist()
    [1.0, 0.5]
    """
    return 1 - (a - b) ** 2 / (a * a + b * b + c)


def real_power(z: Array, p: float) -> Array:
    """The real part of the principal power, which MATLAB programs take where z may be negative.

    >>> real_power(np.array([8.0, -8.0]), 1 / 3).round(9).tolist()
    [2.0, 1.0]
    """
    return abs(z) ** p * np.where(z < 0, np.cos(np.pi * p), 1)


def weighted_mean(values: Array, weights: Array, reason: str) -> float:
    """Σ values·weights / Σ weights. The score is undefined, for the given reason, if nothing has weight."""
    if not weights.any():
        raise UndefinedScore(reason)
    return float((values * weights).sum() / weights.sum())
