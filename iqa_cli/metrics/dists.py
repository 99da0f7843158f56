"""The deep image structure and texture similarity."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.registry.backbones import needs_backbone
from iqa_cli.metrics.registry.record import metric
from iqa_cli.parallel import parallel_map, strip_slices

_C = 1e-6


@needs_backbone(lambda: "vgg")
@metric(
    better="lower",
    identical=0.0,
    range="0 to about 1",
    takes="rgb",
    compact=True,
    source="Ding, Ma, Wang and Simoncelli, IEEE TPAMI 44(5), 2022; version 0.1",
)
def dists(reference: Array, test: Array) -> float:
    """Deep structure and texture distance: it forgives a texture that is redrawn but looks the same.

    Each channel of the image and of five stages of VGG-16 is compared over the whole image, by SSIM's terms for the
    means and for the covariance. The score is 1 less the mean of those terms, with learned weights. As a rough guide, a
    very good JPEG scores below 0.1, a blocky one 0.2 to 0.3, and an unrelated photo about 0.5. Nothing is resized.
    """
    from iqa_cli.metrics.networks.architectures import Network
    from iqa_cli.metrics.networks.comparing import means_by_stage
    from iqa_cli.metrics.networks.linear_weights import linear_weights

    of_stages = means_by_stage(reference, test, Network("vgg", has_l2_pooling=True), lambda _, x, y: _sums(x, y))
    mean_x, mean_y, mean_squares, mean_product = np.hstack([_means_of_pixels(reference, test), *of_stages])
    variances = mean_squares - mean_x**2 - mean_y**2
    covariance = mean_product - mean_x * mean_y
    texture = (2 * mean_x * mean_y + _C) / (mean_x**2 + mean_y**2 + _C)
    structure = (2 * covariance + _C) / (variances + _C)

    weights = np.hstack(linear_weights("dists", "alpha") + linear_weights("dists", "beta"))
    similarity = np.average(np.hstack([texture, structure]), weights=weights.astype(np.float64))
    return max(1 - float(similarity), 0.0)


def _means_of_pixels(reference: Array, test: Array) -> Array:
    """The means of `_sums` for R, G and B themselves, on the scale 0..1."""
    x, y = reference.reshape(-1, 3), test.reshape(-1, 3)
    return np.sum(parallel_map(lambda part: _sums(x[part] / 255, y[part] / 255), strip_slices(x.shape)), 0) / len(x)


def _sums(x: Array, y: Array) -> Array:
    """Each channel's sums of x, y, x² + y² and xy. Variances are small differences of them, hence float64."""
    x, y = x.astype(np.float64), y.astype(np.float64)
    squares = np.einsum("pc,pc->c", x, x) + np.einsum("pc,pc->c", y, y)
    return np.array([x.sum(axis=0), y.sum(axis=0), squares, np.einsum("pc,pc->c", x, y)])
