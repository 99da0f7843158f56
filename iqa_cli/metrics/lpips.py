"""The learned perceptual image patch similarity."""

from typing import Literal

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.registry.backbones import needs_backbone
from iqa_cli.metrics.registry.record import metric


@needs_backbone(lambda net, **_: net)
@metric(
    better="lower",
    identical=0.0,
    range="0 to about 1",
    min_side=lambda net, **_: 31 if net == "alex" else 16,
    takes="rgb",
    compact=True,
    source="Zhang, Isola, Efros, Shechtman and Wang, CVPR, 2018; version 0.1",
)
def lpips(
    reference: Array, test: Array, *, net: Literal["alex", "vgg"] = "alex", input: Literal["signed", "unit"] = "signed"
) -> float:
    """Learned perceptual distance: how far apart a neural network's features are, place by place.

    At each position of five stages of AlexNet or VGG-16, the features are scaled to a length of 1, and their squared
    differences are summed with learned weights. The score is the sum of the stages' means. As a rough guide, with
    AlexNet a good JPEG scores below 0.05, a blocky one 0.2 to 0.4, and an unrelated photo about 0.7. VGG-16 usually
    scores higher, so compare only scores of one `net` and `input`. `input=unit` gives the network 0..1 where it expects
    −1..1, as the Gaussian-splatting code does.
    """
    from iqa_cli.metrics.networks.architectures import Network
    from iqa_cli.metrics.networks.comparing import means_by_stage
    from iqa_cli.metrics.networks.linear_weights import linear_weights

    weights = linear_weights("lpips", net)

    def distance(stage: int, x: Array, y: Array) -> Array:
        difference = _unit_length(x)
        difference -= _unit_length(y)
        return (np.square(difference, out=difference) @ weights[stage]).sum(dtype=np.float64)

    network = Network(net, black=0.5 if input == "unit" else 0.0)  # 0 is the middle of −1..1.
    return float(sum(means_by_stage(reference, test, network, distance)))


def _unit_length(features: Array) -> Array:
    lengths = np.sqrt(np.vecdot(features, features))
    return features / (lengths[:, None] + 1e-10)
