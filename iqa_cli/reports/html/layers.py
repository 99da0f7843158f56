"""Pixels as the data URLs of a page, and where each lies in the image."""

import base64
import io
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PIL import Image

from iqa_cli.arrays import Array
from iqa_cli.images.regions import Region
from iqa_cli.reports.maps.painting import overlay_png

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
    part = Image.fromarray(pixels[window.slices])
    box = window._replace(width=part.width, height=part.height)
    if max(part.size) > WEBP_SIDE:
        return Layer(_encoded(part, "png", compress_level=3), box, exact=True)
    return Layer(_encoded(part, "webp", lossless=True, quality=0, method=1), box, exact=True)


def thumbnail(pixels: Array, side: int) -> Layer:
    """An image of at most side×side pixels. One that small already stays exact if that costs little."""
    factor = _shrink_factor(pixels, side)
    if factor == 1:
        layer = exact(pixels, whole(pixels.shape))
        if len(layer.url) < side**2 // 8:
            return layer
    small = Image.fromarray(pixels).reduce(factor)
    return Layer(_encoded(small, "webp", quality=70, method=2), whole(pixels.shape), exact=False)


def exact_heat(levels: Array, window: Region) -> Layer:
    return Layer(_url("png", overlay_png(levels[window.slices])), window, exact=True)


def small_heat(levels: Array, side: int) -> Layer:
    factor = _shrink_factor(levels, side)
    return Layer(_url("png", overlay_png(_shrunk(levels, factor))), whole(levels.shape), exact=factor == 1)


def _shrunk(levels: Array, factor: int) -> Array:
    """The greatest level in each cell. The cells divide the image evenly, as a browser stretches them over it.

    >>> _shrunk(np.array([[0, 0, 0, 7, 0, 0, 0, 0, 0]]), 4).tolist()
    [[0, 7, 0]]
    """
    for _ in range(2):  # Down the rows, and then, transposed, along them.
        edges = np.linspace(0, len(levels), math.ceil(len(levels) / factor) + 1).round().astype(int)
        levels = np.stack([levels[top:bottom].max(axis=0) for top, bottom in pairwise(edges)], axis=1)
    return levels


def _shrink_factor(image: Array, side: int) -> int:
    return math.ceil(max(image.shape[:2]) / side)


def _encoded(image: Image.Image, kind: str, **options: int) -> str:
    file = io.BytesIO()
    image.save(file, kind, **options)
    return _url(kind, file.getvalue())


def _url(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
