"""Pixels as the data URLs of a page, and where each lies in the image."""

import base64
import math
from typing import NamedTuple

import imagecodecs
import numpy as np
from PIL import Image

from iqa_cli.arrays import Array
from iqa_cli.reports.maps.heat import pooled
from iqa_cli.reports.maps.painting import overlay_png
from iqa_cli.scoring.regions import Region

WEBP_SIDE = 16383
"""The longest that WebP can hold."""


class Layer(NamedTuple):
    """A picture of some or all of an image. It is `exact` if it has the very pixels of its box."""

    url: str
    box: Region
    exact: bool


def whole(shape: tuple[int, ...]) -> Region:
    return Region(0, 0, shape[1], shape[0])


def exact(pixels: Array, window: Region) -> Layer:
    """The part of an RGB or RGBA image that lies in a window, losslessly."""
    part = np.ascontiguousarray(pixels[window.slices])
    box = window._replace(width=part.shape[1], height=part.shape[0])
    if max(part.shape) > WEBP_SIDE:
        return Layer(_url("png", imagecodecs.png_encode(part, level=3)), box, True)
    return Layer(_url("webp", imagecodecs.webp_encode(part, level=0, lossless=True, method=1)), box, True)


def thumbnail(pixels: Array, side: int) -> Layer:
    """An image of at most side×side pixels. One that small already stays exact if that costs little."""
    factor = _factor(pixels, side)
    if factor == 1 and len((layer := exact(pixels, whole(pixels.shape))).url) < side**2 // 8:
        return layer
    small = np.asarray(Image.fromarray(pixels).reduce(factor))
    return Layer(_url("webp", imagecodecs.webp_encode(small, 70, lossless=False, method=2)), whole(pixels.shape), False)


def exact_heat(levels: Array, window: Region) -> Layer:
    return Layer(_url("png", overlay_png(levels[window.slices])), window, True)


def small_heat(levels: Array, side: int) -> Layer:
    factor = _factor(levels, side)
    return Layer(_url("png", overlay_png(pooled(levels, factor))), whole(levels.shape), factor == 1)


def _factor(image: Array, side: int) -> int:
    return math.ceil(max(image.shape[:2]) / side)


def _url(kind: str, data: bytes | bytearray) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
