"""Splitting opaque pixels into the planes of each colour mode. Every plane is on the 0..255 scale."""

from collections.abc import Collection, Sequence
from typing import Literal

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.srgb import LUMA
from iqa_cli.parallel import parallel_map, strip_slices

Channel = Literal["R", "G", "B", "L*", "a*", "b*", "Y", "studio Y", "studio Y8"]

RGB: tuple[Channel, ...] = ("R", "G", "B")
LAB: tuple[Channel, ...] = ("L*", "a*", "b*")
STUDIO: tuple[Channel, ...] = ("studio Y", "studio Y8")

GENERAL_MODES: dict[str, tuple[Channel, ...]] = {"rgb": RGB, "lab": LAB, "l": ("L*",), "gray": ("Y",)}
"""The modes that `all` stands for. The others are there to match papers."""

MODES: dict[str, tuple[Channel, ...]] = {**GENERAL_MODES, "y": ("studio Y",), "y8": ("studio Y8",)}
MODE_TITLES = {"rgb": "RGB", "lab": "L*a*b*", "l": "L*", "gray": "Gray", "y": "Y", "y8": "Y8"}


def gray_equivalent(channel: Channel) -> Channel:
    """The first channel that has the same plane in a gray image: G, B and Y are R, and b* is a*."""
    if channel == "L*" or channel in STUDIO:
        return channel
    return "a*" if channel in LAB else "R"


def as_rgb(pixels: Array) -> Array:
    """H×W×3 pixels, with gray as three equal channels."""
    return pixels if pixels.ndim == 3 else np.stack([pixels] * 3, axis=-1)


def rgb_plane(pixels: Array, channel: Channel) -> Plane:
    """The R, G or B plane. A gray image is its own plane for all three."""
    return pixels if pixels.ndim == 2 else kernels.channel(pixels, RGB.index(channel))


def rgb_planes(pixels: Array) -> dict[Channel, Plane]:
    """All three planes of H×W×3 uint8 pixels, in one pass."""
    planes = kernels.split_channels(pixels)
    return {"R": planes[0], "G": planes[1], "B": planes[2]}


def luma(pixels: Array, rounded: bool) -> Plane:
    """The gray plane, as MATLAB's rgb2gray computes it. Only 8-bit pixels can be `rounded`."""
    if pixels.ndim == 2:
        return pixels
    if rounded:
        return kernels.rounded_luma(pixels)
    plane = np.empty(pixels.shape[:2], np.float32)
    for rows in strip_slices(pixels.shape, 2**16):
        plane[rows] = pixels[rows] @ LUMA
    return plane


def studio_luma(pixels: Array, rounded: bool) -> Plane:
    """The Y of BT.601's YCbCr, where black is 16 and white is 235. Pixels of any depth can be `rounded`.

    >>> studio_luma(np.uint8([[0, 128, 255]]), rounded=True).tolist()
    [[16, 126, 235]]
    """
    plane = np.empty(pixels.shape[:2], pixels.dtype if rounded else np.float32)
    for rows in strip_slices(pixels.shape, 2**16):
        plane[rows] = kernels.studio_luma(as_rgb(pixels[rows]), rounded)
    return plane


def lab_planes(pixels: Array, channels: Collection[Channel] = LAB) -> dict[Channel, Plane]:
    """The CIELAB planes of the given channels, scaled as 2.55·L*, a* + 128 and b* + 128.

    >>> [round(plane.item(), 2) for plane in lab_planes(np.uint8([[[255, 255, 255]]])).values()]
    [255.0, 128.0, 128.0]
    """
    planes = {channel: np.empty(pixels.shape[:2], np.float32) for channel in LAB if channel in channels}

    def convert(rows: slice) -> None:
        outputs = [planes[channel][rows] if channel in planes else None for channel in LAB]
        kernels.lab(as_rgb(pixels[rows]), outputs)

    parallel_map(convert, strip_slices(pixels.shape, 2**19))
    return planes


def colour_distance(x: Sequence[Plane], y: Sequence[Plane]) -> Plane:
    """ΔE76 at each pixel, from the `lab_planes` of two images."""
    return np.sqrt(((x[0] - y[0]) / 2.55) ** 2 + (x[1] - y[1]) ** 2 + (x[2] - y[2]) ** 2)


def are_equal(x: Array, y: Array) -> bool:
    """Whether two images of one size have the same values. It stops at the first rows that differ."""
    middle = len(x) // 2
    if x.dtype == y.dtype == np.uint8 and x.ndim == y.ndim and x[middle].tobytes() != y[middle].tobytes():
        return False  # This settles most pairs, several times faster than NumPy can begin to compare.
    x, y = np.atleast_3d(x), np.atleast_3d(y)
    return all((x[rows] == y[rows]).all() for rows in strip_slices(x.shape, 2**14))
