"""Fitting a picture to another size, by resizing, cropping or padding it."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.compositing import Colour, composite
from iqa_cli.images.picture import Picture
from iqa_cli.images.planes import luma
from iqa_cli.images.regions import Region, cropped, unless_opaque
from iqa_cli.images.stored import Samples

_MID_GRAY = (127.5, 127.5, 127.5)


def fit(picture: Picture, shape: tuple[int, int], how: Literal["resize", "crop"]) -> Picture:
    """Bring a picture to a height and width, by Lanczos resampling or by keeping its top left corner."""
    if picture.shape == shape:
        return picture
    height, width = shape
    if how == "crop":
        return cropped(picture, Region(0, 0, width, height))
    return _resize(picture, shape)


def padded(x: Picture, y: Picture, background: Colour | None) -> tuple[Picture, Picture]:
    """Both pictures at the least size that holds them, extended to the right and downwards.

    No one colour would differ from every page. So each is extended with black where the other is light, and with
    white where it is dark.
    """
    shape = max(x.shape[0], y.shape[0]), max(x.shape[1], y.shape[1])
    new_x, new_y = _extended(x, shape), _extended(y, shape)
    for old, new, other in ((x, new_x, new_y), (y, new_y, new_x)):
        height, width = old.shape
        for lacking in (Region(0, height, shape[1], shape[0] - height), Region(width, 0, shape[1] - width, height)):
            if lacking.width and lacking.height:
                seen = composite(cropped(other, lacking), background or _MID_GRAY)
                is_dark = luma(seen.pixels, rounded=False) < 127.5
                np.atleast_3d(new.pixels)[lacking.slices] = 255 * is_dark[..., None]
    return new_x, new_y


def _extended(picture: Picture, shape: tuple[int, int]) -> Picture:
    if picture.shape == shape:
        return picture
    margins = [(0, shape[0] - picture.shape[0]), (0, shape[1] - picture.shape[1]), (0, 0)]
    alpha = None if picture.alpha is None else np.pad(picture.alpha, margins[:2], constant_values=1)
    pixels: Samples = picture.pixels
    return replace(picture, pixels=np.pad(pixels, margins[: pixels.ndim]), alpha=alpha)


def _resize(picture: Picture, shape: tuple[int, int]) -> Picture:
    """Resample each channel. Colours are weighted by alpha, so that hidden ones do not bleed into view."""
    pixels: Samples = np.atleast_3d(picture.pixels)
    result = np.empty((*shape, pixels.shape[2]), pixels.dtype)
    limits = picture.limits
    alpha = None if picture.alpha is None else _lanczos(picture.alpha, shape)
    for channel in range(pixels.shape[2]):
        if alpha is None or picture.alpha is None:
            plane = _lanczos(pixels[..., channel], shape)
        else:
            plane = _lanczos(pixels[..., channel] * picture.alpha, shape) / alpha.clip(min=1e-6)
        if result.dtype == np.uint8:
            plane = plane.round()
        result[..., channel] = plane.clip(*limits)
    return Picture(
        result[..., 0] if picture.pixels.ndim == 2 else result,
        None if alpha is None else unless_opaque(alpha.clip(0, 1)),
        picture.origin,
    )


def _lanczos(plane: Samples, shape: tuple[int, int]) -> NDArray[np.float32]:
    from PIL import Image

    height, width = shape
    image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.LANCZOS))
