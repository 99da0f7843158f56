"""Feature similarity: phase congruency says where to look, and it and the gradient say what has changed."""

from functools import partial

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.colour_spaces import IQ, Y, from_rgb
from iqa_cli.metrics.signal.downsampling import automatic_factor, downsample, downsampled_channels
from iqa_cli.metrics.signal.flatness import require_detail
from iqa_cli.metrics.signal.gradients import SCHARR, gradient_magnitude
from iqa_cli.metrics.signal.phase_congruency import phase_congruency
from iqa_cli.metrics.signal.similarity import real_power, similarity, weighted_mean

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
    local, weight = _similarity_and_weight(reference, test)
    return weighted_mean(local, weight, _FEATURELESS)


@_feature_similarity(takes="rgb", title="FSIMc")
def fsimc(reference: Array, test: Array) -> float:
    """Feature similarity with colour.

    FSIM of Y in YIQ, with each pixel's term multiplied by (S(Ix, Iy; 200)·S(Qx, Qy; 200))^0.03.
    """
    local, weight = _similarity_and_weight(reference, test)
    Ix, Qx = from_rgb(IQ, *downsampled_channels(reference))
    Iy, Qy = from_rgb(IQ, *downsampled_channels(test))
    chroma = real_power(similarity(Ix, Iy, 200) * similarity(Qx, Qy, 200), 0.03)
    return weighted_mean(local * chroma, weight, _FEATURELESS)


def _similarity_and_weight(reference: Array, test: Array) -> tuple[Plane, Plane]:
    PCx, mx = _features(reference, "reference")
    PCy, my = _features(test, "test image")
    return similarity(PCx, PCy, 0.85) * similarity(mx, my, 160), np.maximum(PCx, PCy)


@cached
def _features(image: Array, role: str) -> tuple[Plane, Plane]:
    """The phase congruency and the gradient magnitude of a plane, or of the Y of RGB pixels, once downsampled."""
    require_detail(image, role)
    if image.ndim == 2:
        luma = downsample(image, automatic_factor(image.shape), "zero")
    else:
        [luma] = from_rgb([Y], *downsampled_channels(image))
    require_detail(luma, f"{role}, once reduced,")
    return phase_congruency(luma), gradient_magnitude(luma, *SCHARR)
