"""Butteraugli's two scores, which come from one map. Its workings are in `perceptual/`."""

from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.parallel import parallel_map, strip_slices

_butteraugli_metric = partial(
    metric,
    better="lower",
    identical=0.0,
    min_side=8,
    range="0 and up",
    source="Alakuijala et al., Google: butteraugli_main of libjxl 0.12.0",
    takes="rgb",
    compact=True,
    decimals=3,
)


class _Scores(NamedTuple):
    worst: float
    norm: float


@_butteraugli_metric(title="Butteraugli")
def butteraugli(reference: Array, test: Array) -> float:
    """How visible the worst spot is.

    The maximum of a map of distances. It compares four bands of frequency at two scales, and forgives what the
    reference's own detail hides, on a screen of 80 nits.

    About 1 is the edge of visibility, which JPEG XL's distance setting calls visually lossless. By the authors'
    scale, up to 0.72 is good, and from 1.16 it is bad.
    """
    return _scores(reference, test).worst


@_butteraugli_metric(title="Butteraugli3")
def butteraugli3(reference: Array, test: Array) -> float:
    """How visible the whole difference is: Butteraugli's 3-norm.

    (‖E‖₃ + ‖E‖₆ + ‖E‖₁₂)/3 of the map E of `butteraugli`. The authors' program prints this as the 3-norm.

    It is on the scale of `butteraugli`, where about 1 is the edge of visibility, and is never above that score.
    """
    return _scores(reference, test).norm


@over_kept_pixels(butteraugli)
def _butteraugli_of_kept(reference: Array, test: Array, kept: Array) -> float:
    return _scores_of_kept(reference, test, kept).worst


@over_kept_pixels(butteraugli3)
def _butteraugli3_of_kept(reference: Array, test: Array, kept: Array) -> float:
    return _scores_of_kept(reference, test, kept).norm


def butteraugli_map(reference: Array, test: Array) -> Plane:
    """The distance at each pixel, in float32, for two arrays of H×W×3 pixels. Its maximum is `butteraugli`."""
    from iqa_cli.metrics.perceptual.butteraugli import distance_map

    return distance_map(reference, test)


@cached
def _scores(reference: Array, test: Array) -> _Scores:
    return _pooled(butteraugli_map(reference, test))


@cached
def _scores_of_kept(reference: Array, test: Array, kept: Array) -> _Scores:
    return _pooled(butteraugli_map(reference, test)[kept][:, None])


def _pooled(distances: Plane) -> _Scores:
    def power_sums(rows: slice) -> list[float]:
        first = distances[rows].astype(np.float64)
        third = first * first * first
        sixth = third * third
        return [third.sum(), sixth.sum(), (sixth * sixth).sum()]

    means = np.sum(parallel_map(power_sums, strip_slices(distances.shape, 2**15)), axis=0) / distances.size
    return _Scores(float(distances.max()), float(np.mean(means ** (1 / np.array([3, 6, 12])))))
