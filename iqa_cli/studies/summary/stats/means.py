"""The means of many groups at once, with their 95% Student intervals."""

from typing import NamedTuple

import numpy as np
from scipy import special

from iqa_cli.arrays import Array


class GroupMeans(NamedTuple):
    """An array of each, with a place for every group.

    Attributes:
        mean: NaN for an empty group.
        margin: Half the interval's width; NaN for one value alone, or an infinite mean.
    """

    n: Array
    mean: Array
    margin: Array


def means_by(groups: Array, values: Array, group_count: int) -> Array:
    """The mean of each group's values, given the group of each."""
    with np.errstate(invalid="ignore"):
        return np.bincount(groups, values, group_count) / np.bincount(groups, minlength=group_count)


def group_means(groups: Array, values: Array, group_count: int) -> GroupMeans:
    """`means_by`, with the counts and the intervals.

    >>> group_means(np.array([0, 0, 1]), np.array([1.0, 3, 5]), 2)
    GroupMeans(n=array([2, 1]), mean=array([2., 5.]), margin=array([12.70620474,         nan]))
    """
    n = np.bincount(groups, minlength=group_count)
    mean = means_by(groups, values, group_count)
    with np.errstate(invalid="ignore", divide="ignore"):
        variance = np.bincount(groups, (values - mean[groups]) ** 2, group_count) / (n - 1)
        return GroupMeans(n, mean, special.stdtrit(n - 1, 0.975) * np.sqrt(variance / n))
