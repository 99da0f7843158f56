"""The authors' packages `lpips` and `DISTS-pytorch` on torch, with the weights that `iqa weights get` has stored.

They ask torchvision for the networks, which it would download. They get a stand-in for it, with the same layers.
"""

import importlib
import sys
from collections.abc import Callable
from types import ModuleType, SimpleNamespace

import numpy as np
import torch
from torch import nn

from iqa_cli.weights.store import load_backbone


def peer(metric: str) -> Callable[[np.ndarray, np.ndarray], float]:
    """The authors' form of "lpips", "lpips:net=vgg" or "dists", as a function of two 8-bit RGB images."""
    if metric == "dists":
        model, options = _import("DISTS_pytorch").DISTS(), {}
    else:
        net = metric.partition("=")[2] or "alex"
        model, options = _import("lpips").LPIPS(net=net, verbose=False), {"normalize": True}

    def score(reference: np.ndarray, test: np.ndarray) -> float:
        # The channels stay last in memory, which is torch's faster layout on a CPU.
        x, y = (torch.tensor(image)[None].permute(0, 3, 1, 2) / 255 for image in (reference, test))
        with torch.no_grad():
            return model(x, y, **options).item()

    return score


def _import(package: str) -> ModuleType:
    models = SimpleNamespace(alexnet=lambda **_: _alexnet(), vgg16=lambda **_: _vgg16())
    real = sys.modules.get("torchvision")
    sys.modules["torchvision"] = SimpleNamespace(models=models, transforms=None)
    try:
        return importlib.import_module(package)
    finally:
        del sys.modules["torchvision"]
        if real:
            sys.modules["torchvision"] = real


def _alexnet() -> nn.Module:
    layers = [*_convolution(3, 64, 11, stride=4, frame=2), nn.MaxPool2d(3, 2)]
    layers += [*_convolution(64, 192, 5, frame=2), nn.MaxPool2d(3, 2)]
    layers += [*_convolution(192, 384), *_convolution(384, 256), *_convolution(256, 256), nn.MaxPool2d(3, 2)]
    return _with_weights("alex", layers)


def _vgg16() -> nn.Module:
    layers, inputs = [], 3
    for channels, depth in (64, 2), (128, 2), (256, 3), (512, 3), (512, 3):
        for _ in range(depth):
            layers += _convolution(inputs, channels)
            inputs = channels
        layers.append(nn.MaxPool2d(2, 2))
    return _with_weights("vgg", layers)


def _convolution(inputs: int, outputs: int, size: int = 3, stride: int = 1, frame: int = 1) -> list[nn.Module]:
    return [nn.Conv2d(inputs, outputs, size, stride, frame), nn.ReLU(inplace=True)]


def _with_weights(backbone: str, layers: list[nn.Module]) -> nn.Module:
    network = nn.ModuleDict({"features": nn.Sequential(*layers)})
    network.load_state_dict({name: torch.tensor(array) for name, array in load_backbone(backbone).items()})
    return network
