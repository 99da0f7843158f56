"""The two networks: their arrays, where they are published, and the hashes that identify them."""

import math
import os
from typing import NamedTuple

Shape = tuple[int, ...]

TERMS = (
    "The weights are torchvision's IMAGENET1K_V1, and have no licence of their own. They were trained on ImageNet, "
    "whose terms are for non-commercial research and education."
)


class Host(NamedTuple):
    """A site that publishes weights, and the environment variable that names a mirror of it."""

    address: str
    variable: str

    @property
    def mirror(self) -> str:
        return os.environ.get(self.variable, "").rstrip("/")


PYTORCH = Host("https://download.pytorch.org/models", "IQA_WEIGHTS_MIRROR")
HUB = Host("https://huggingface.co", "HF_ENDPOINT")


class Source(NamedTuple):
    """A published file, which holds the classifier as well as the convolutions."""

    host: Host
    path: str
    size: int
    sha256: str

    @property
    def url(self) -> str:
        return f"{self.host.mirror or self.host.address}/{self.path}"


class Backbone(NamedTuple):
    """The convolutions of a network.

    Attributes:
        layers: By the N of `features.N`, the output channels and the kernel's side. Each feeds the next.
        sha256: Of the arrays in the order of `shapes`, as little-endian float32.
    """

    name: str
    title: str
    layers: dict[int, tuple[int, int]]
    sha256: str
    sources: tuple[Source, ...]

    @property
    def shapes(self) -> dict[str, Shape]:
        """The shape of each array, by its name."""
        shapes: dict[str, Shape] = {}
        inputs = 3
        for n, (outputs, side) in self.layers.items():
            shapes[f"features.{n}.weight"] = (outputs, inputs, side, side)
            shapes[f"features.{n}.bias"] = (outputs,)
            inputs = outputs
        return shapes

    @property
    def stored_size(self) -> int:
        return sum(4 * math.prod(shape) for shape in self.shapes.values())

    @property
    def largest_file(self) -> int:
        """The most bytes that a file of it may have. Saving the published one anew changes its size a little."""
        return max(source.size for source in self.sources) + 2**20

    @property
    def torch_file(self) -> str:
        """The name of torchvision's file."""
        return next(source.path for source in self.sources if source.host == PYTORCH)

    @property
    def command(self) -> str:
        return f"iqa weights get {self.name}"

    def is_published_as(self, file_sha256: str | None) -> bool:
        return any(source.sha256 == file_sha256 for source in self.sources)


ALEX = Backbone(
    name="alex",
    title="AlexNet",
    layers={0: (64, 11), 3: (192, 5), 6: (384, 3), 8: (256, 3), 10: (256, 3)},
    sha256="2b566cc3a4d6f0a7343701af22f461f1ac3dcd03a3ac28cce10968a1d3c85fdc",
    sources=(
        Source(
            PYTORCH,
            "alexnet-owt-7be5be79.pth",
            244_408_911,
            "7be5be791159472b1fbf3c69796f7cb30dca7ad8466c2df70058c37116cdee02",
        ),
    ),
)

_VGG_STAGES = {(0, 2): 64, (5, 7): 128, (10, 12, 14): 256, (17, 19, 21): 512, (24, 26, 28): 512}

VGG = Backbone(
    name="vgg",
    title="VGG-16",
    layers={n: (channels, 3) for stage, channels in _VGG_STAGES.items() for n in stage},
    sha256="40acdda7c6b05249f81637b2571671ce938507c5f986db17af374cf62a2f42a6",
    sources=(
        Source(
            HUB,
            "timm/vgg16.tv_in1k/resolve/main/model.safetensors",  # The hash pins it; a mirror may have only main.
            553_432_986,
            "57b026918159a6bf9faf8405c3a551903768e7138989d9c6224a14227203fad8",
        ),
        Source(
            PYTORCH,
            "vgg16-397923af.pth",
            553_433_881,
            "397923af8e79cdbb6a7127f12361acd7a2f83e06b05044ddf496e83de57a5bf0",
        ),
    ),
)

BACKBONES = {backbone.name: backbone for backbone in (ALEX, VGG)}
