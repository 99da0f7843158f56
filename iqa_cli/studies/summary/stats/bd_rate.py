"""The Bjøntegaard rate difference (VCEG-M33, 2001), with the piecewise cubic that HEVC's test conditions brought in."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.stats.pchip import RisingCurves

LEAST_POINTS = 3


class Fault(IntEnum):
    """Why a curve has no BD-rate."""

    NONE = 0
    TOO_FEW_POINTS = 1
    NO_STEADY_RISE = 2
    NO_OVERLAP = 3


class BdRates(NamedTuple):
    """An array of each, with a place for every curve.

    Attributes:
        percent: The change in rate against the curve's anchor; NaN if either has a fault, or there is no anchor.
        overlap: The share of the two curves' joint range of quality that both span.
    """

    percent: Array
    fault: Array
    overlap: Array


def bd_rates(curves: Array, rates: Array, qualities: Array, anchors: Array) -> BdRates:
    """Compare each curve with another.

    Args:
        curves: For each point, in any order, the number of its curve.
        qualities: Finite, and the higher the better.
        anchors: For each curve, the number of the one that it is compared with, or −1.

    >>> rates, qualities = np.array([1, 2, 4, 0.8, 1.6, 3.2]), np.array([30.0, 33, 36] * 2)
    >>> bd_rates(np.array([0, 0, 0, 1, 1, 1]), rates, qualities, np.array([0, 0])).percent.round(9)
    array([  0., -20.])
    """
    curves, log_rates, qualities = _distinct_in_order(curves, np.log(rates), qualities)
    lengths = np.bincount(curves, minlength=len(anchors))
    stalls = (np.diff(curves) == 0) & ((np.diff(log_rates) <= 0) | (np.diff(qualities) <= 0))
    fault = np.full(len(anchors), Fault.NONE)
    fault[curves[1:][stalls]] = Fault.NO_STEADY_RISE
    fault[lengths < LEAST_POINTS] = Fault.TOO_FEW_POINTS

    is_sound = fault == Fault.NONE
    sound = RisingCurves(qualities[is_sound[curves]], log_rates[is_sound[curves]], lengths[is_sound])
    place_among_sound = np.cumsum(is_sound) - 1
    compared = np.flatnonzero(is_sound & (anchors >= 0) & is_sound[anchors])
    own, other = place_among_sound[compared], place_among_sound[anchors[compared]]
    starts, ends = sound.least_x[[own, other]], sound.greatest_x[[own, other]]
    low, high = starts.max(axis=0), ends.min(axis=0)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        change = np.expm1(sound.mean_between(own, low, high) - sound.mean_between(other, low, high))

    percent, overlap = np.full((2, len(anchors)), np.nan)
    percent[compared] = np.where(low < high, 100 * change, np.nan)
    overlap[compared] = (high - low) / (ends.max(axis=0) - starts.min(axis=0))
    fault[compared[low >= high]] = Fault.NO_OVERLAP
    return BdRates(percent, fault, overlap)


def _distinct_in_order(curves: Array, rates: Array, qualities: Array) -> tuple[Array, Array, Array]:
    """The points by curve and rate. Two settings that gave the same file are one point."""
    order = np.lexsort((qualities, rates, curves))
    curves, rates, qualities = curves[order], rates[order], qualities[order]
    is_new = np.ones(len(curves), bool)
    is_new[1:] = (np.diff(curves) != 0) | (np.diff(rates) != 0) | (np.diff(qualities) != 0)
    return curves[is_new], rates[is_new], qualities[is_new]
