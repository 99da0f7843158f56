"""AlexNet and VGG-16 as torchvision has them, each in five stages, and the variant of VGG-16 that DISTS uses."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.networks import winograd
from iqa_cli.metrics.networks.layers import Convolution, L2Pooling, Layer, MaxPooling, Normalisation
from iqa_cli.parallel import OnceCache
from iqa_cli.weights.store import load_backbone

_MEAN = np.array([0.485, 0.456, 0.406], np.float32)
_DEVIATION = np.array([0.229, 0.224, 0.225], np.float32)
"""ImageNet's R, G and B, on the scale 0..1. LPIPS states the same numbers on the scale −1..1."""

_VGG_STAGES = ((0, 2), (5, 7), (10, 12, 14), (17, 19, 21), (24, 26, 28))

_CONVOLUTIONS = OnceCache()


class Network(NamedTuple):
    """Which network to run.

    Attributes:
        backbone: "alex" or "vgg".
        has_l2_pooling: Whether VGG-16 takes root mean squares in place of maxima.
        black: What black stands for, on a scale from 0 to 1 where white is 1.
    """

    backbone: str
    has_l2_pooling: bool = False
    black: float = 0.0

    def stages(self, is_transposed: bool) -> list[list[Layer]]:
        """The layers of each stage, for an image on the 0..255 scale whose rows and columns may have been swapped."""
        convolution = partial(_convolution, self.backbone, is_transposed)
        normalisation = Normalisation(
            gain=(1 - self.black) / (255 * _DEVIATION), offset=(self.black - _MEAN) / _DEVIATION
        )
        if self.backbone == "alex":
            return [
                [normalisation, convolution(0, stride=4, frame=2)],
                [MaxPooling(size=3), convolution(3, frame=2)],
                [MaxPooling(size=3), convolution(6)],
                [convolution(8)],
                [convolution(10)],
            ]
        pooling = L2Pooling() if self.has_l2_pooling else MaxPooling(size=2)
        openings = [normalisation, pooling, pooling, pooling, pooling]
        return [[opening, *map(convolution, numbers)] for opening, numbers in zip(openings, _VGG_STAGES, strict=True)]


def _convolution(backbone: str, is_transposed: bool, number: int, stride: int = 1, frame: int = 1) -> Convolution:
    arrays = load_backbone(backbone)
    weight, bias = arrays[f"features.{number}.weight"], arrays[f"features.{number}.bias"]
    layer = _CONVOLUTIONS.get((backbone, number), lambda: _prepared(weight, bias, stride, frame))
    return replace(layer, kernel=layer.kernel.swapaxes(0, 1)) if is_transposed else layer


def _prepared(weight: Array, bias: Array, stride: int, frame: int) -> Convolution:
    _, inputs, size, _ = weight.shape
    if inputs == 3:  # With so few channels, Winograd's transforms would cost more than they save.
        return Convolution(kernel=weight.transpose(2, 3, 1, 0), bias=bias, size=size, stride=stride, frame=frame)
    tile = winograd.PATCH - size + 1
    return winograd.WinogradConvolution(
        kernel=winograd.transformed(weight),
        bias=bias,
        size=size,
        frame=frame,
        tile=tile,
        band_positions=winograd.BAND_TILES * tile**2,
    )
