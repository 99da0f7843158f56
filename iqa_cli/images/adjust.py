"""Changes that make two pictures comparable: a background behind transparency, and a common size."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from iqa_cli.errors import InputError
from iqa_cli.images.layout import strips
from iqa_cli.images.picture import Picture
from iqa_cli.images.stored import Samples

Colour = tuple[float, float, float]


def parse_colour(text: str) -> Colour:
    """Red, green and blue in 0..255 from '#rgb', '#rrggbb' or a CSS name.

    >>> parse_colour("#fa0"), parse_colour("Teal")
    ((255.0, 170.0, 0.0), (0.0, 128.0, 128.0))
    """
    from PIL import ImageColor

    try:
        red, green, blue, *alpha = ImageColor.getrgb(text.strip())
        if not alpha and max(red, green, blue) <= 255:
            return float(red), float(green), float(blue)
    except ValueError:
        pass
    raise InputError(f"{text!r} is not an opaque colour", "write it as '#rgb', '#rrggbb' or a CSS name such as 'white'")


def composite(picture: Picture, background: Colour) -> Picture:
    """Lay a picture over a colour, blending the sRGB values as browsers do. Gray over gray stays gray."""
    if picture.alpha is None:
        return picture
    pixels: Samples = np.atleast_3d(picture.pixels)
    channels = 1 if pixels.shape[2] == len(set(background)) == 1 else 3
    result = np.empty((*picture.shape, channels), np.float32)
    for rows in strips(pixels, 2**15):
        alpha = picture.alpha[rows]
        clear = 1 - alpha
        for channel in range(channels):
            front = pixels[rows, :, channel % pixels.shape[2]]
            result[rows, :, channel] = np.minimum(front * alpha + float(background[channel]) * clear, 255)
    return Picture(result[..., 0] if channels == 1 else result, None, picture.profile)


def fit(picture: Picture, shape: tuple[int, int], how: Literal["resize", "crop"]) -> Picture:
    """Bring a picture to a height and width, by Lanczos resampling or by keeping its top left corner."""
    if picture.shape == shape:
        return picture
    fitted = _resize(picture, shape) if how == "resize" else _crop(picture, shape)
    return replace(fitted, alpha=None) if fitted.alpha is not None and fitted.alpha.min() == 1 else fitted


def _crop(picture: Picture, shape: tuple[int, int]) -> Picture:
    height, width = shape
    if picture.shape[0] < height or picture.shape[1] < width:
        size = f"{picture.shape[1]}×{picture.shape[0]}"
        raise InputError(f"an image of size {size} is too small to crop to {width}×{height}", "use --fit resize")
    alpha = None if picture.alpha is None else picture.alpha[:height, :width].copy()
    return Picture(picture.pixels[:height, :width].copy(), alpha, picture.profile)


def _resize(picture: Picture, shape: tuple[int, int]) -> Picture:
    """Resample each channel. Colours are weighted by alpha, so that hidden ones do not bleed into view."""
    pixels: Samples = np.atleast_3d(picture.pixels)
    result = np.empty((*shape, pixels.shape[2]), pixels.dtype)
    alpha = None if picture.alpha is None else _lanczos(picture.alpha, shape)
    for channel in range(pixels.shape[2]):
        if alpha is None or picture.alpha is None:
            plane = _lanczos(pixels[..., channel], shape)
        else:
            plane = _lanczos(pixels[..., channel] * picture.alpha, shape) / alpha.clip(min=1e-6)
        result[..., channel] = (plane.round() if result.dtype == np.uint8 else plane).clip(0, 255)
    return Picture(
        result[..., 0] if picture.pixels.ndim == 2 else result,
        None if alpha is None else alpha.clip(0, 1),
        picture.profile,
    )


def _lanczos(plane: Samples, shape: tuple[int, int]) -> NDArray[np.float32]:
    from PIL import Image

    image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
    return np.asarray(image.resize(shape[::-1], Image.Resampling.LANCZOS))
