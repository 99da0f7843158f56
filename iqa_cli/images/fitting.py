"""Fitting a picture to another size, by resizing or cropping it."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from iqa_cli.errors import InputError
from iqa_cli.images.picture import Picture
from iqa_cli.images.stored import Samples
from iqa_cli.wording import size


def fit(picture: Picture, shape: tuple[int, int], how: Literal["resize", "crop"]) -> Picture:
    """Bring a picture to a height and width, by Lanczos resampling or by keeping its top left corner."""
    if picture.shape == shape:
        return picture
    fitted = _resize(picture, shape) if how == "resize" else _crop(picture, shape)
    if fitted.alpha is not None and fitted.alpha.min() == 1:
        return replace(fitted, alpha=None)
    return fitted


def _crop(picture: Picture, shape: tuple[int, int]) -> Picture:
    height, width = shape
    if picture.shape[0] < height or picture.shape[1] < width:
        cause = f"an image of size {size(picture.shape)} is too small to crop to {size(shape)}"
        raise InputError(cause, "use --fit resize")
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
        if result.dtype == np.uint8:
            plane = plane.round()
        result[..., channel] = plane.clip(0, 255)
    return Picture(
        result[..., 0] if picture.pixels.ndim == 2 else result,
        None if alpha is None else alpha.clip(0, 1),
        picture.profile,
    )


def _lanczos(plane: Samples, shape: tuple[int, int]) -> NDArray[np.float32]:
    from PIL import Image

    height, width = shape
    image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.LANCZOS))
