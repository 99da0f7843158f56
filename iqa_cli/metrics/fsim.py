"""Feature similarity: phase congruency says where to look, and it and the gradient say what has changed."""

from functools import partial

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.filters import (
    automatic_factor,
    real_power,
    reduce,
    require_detail,
    similarity,
    weighted_mean,
)
from iqa_cli.metrics.signal.gradients import SCHARR, gradient_magnitude
from iqa_cli.metrics.signal.opponents import YIQ, mix, reduced_channels
from iqa_cli.metrics.signal.phase import phase_congruency

_feature_similarity = partial(
    metric,
    better="higher",
    identical=1.0,
    min_side=2,
    range="0 to 1",
    compact=True,
    source="Zhang, Zhang, Mou and Zhang, IEEE TIP 20(8), 2011",
)
_FEATURELESS = "neither image has a feature that stands out from its noise"


@_feature_similarity()
def fsim(reference: Plane, test: Plane) -> float:
    """Feature similarity: phase congruency and gradients, where features are.

    The mean of S(PCx, PCy; 0.85)·S(mx, my; 160), weighted by max(PCx, PCy), on images reduced to about 256 pixels.
    PC is phase congruency and m the Scharr gradient magnitude.
    """
    return weighted_mean(*_likeness_and_weight(reference, test), _FEATURELESS)


@_feature_similarity(takes="rgb", title="FSIMc")
def fsimc(reference: Array, test: Array) -> float:
    """Feature similarity with colour.

    FSIM of Y in YIQ, with each pixel's term multiplied by (S(Ix, Iy; 200)·S(Qx, Qy; 200))^0.03.
    """
    likeness, weight = _likeness_and_weight(reference, test)
    (ix, qx), (iy, qy) = (mix(YIQ[1:], *reduced_channels(rgb)) for rgb in (reference, test))
    chroma = real_power(similarity(ix, iy, 200) * similarity(qx, qy, 200), 0.03)
    return weighted_mean(likeness * chroma, weight, _FEATURELESS)


def _likeness_and_weight(reference: Array, test: Array) -> tuple[Plane, Plane]:
    (pcx, mx), (pcy, my) = _features(reference, "reference"), _features(test, "test image")
    return similarity(pcx, pcy, 0.85) * similarity(mx, my, 160), np.maximum(pcx, pcy)


@cached
def _features(image: Array, role: str) -> tuple[Plane, Plane]:
    """The phase congruency and the gradient magnitude of a reduced plane, or of the Y of reduced pixels."""
    require_detail(image, role)
    if image.ndim == 2:
        luma = reduce(image, automatic_factor(image.shape), "zero")
    else:
        (luma,) = mix(YIQ[:1], *reduced_channels(image))
    require_detail(luma, f"{role}, once reduced,")
    return phase_congruency(luma), gradient_magnitude(luma, *SCHARR)
