"""Compositing a transparent picture over a background colour."""

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.picture import Picture
from iqa_cli.images.stored import Samples
from iqa_cli.parallel import strip_slices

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
    """Composite a picture over a colour, blending the sRGB values as browsers do. Gray over gray stays gray."""
    if picture.alpha is None:
        return picture
    pixels: Samples = np.atleast_3d(picture.pixels)
    is_gray = pixels.shape[2] == 1
    stays_gray = is_gray and background[0] == background[1] == background[2]
    channels = 1 if stays_gray else 3
    result = np.empty((*picture.shape, channels), np.float32)
    _, ceiling = picture.limits
    for rows in strip_slices(pixels.shape, 2**15):
        alpha = picture.alpha[rows]
        transparency = 1 - alpha
        for channel in range(channels):
            foreground = pixels[rows, :, 0 if is_gray else channel]
            blend = foreground * alpha + float(background[channel]) * transparency
            result[rows, :, channel] = np.minimum(blend, ceiling)  # Rounding may pass it.
    return Picture(result[..., 0] if stays_gray else result, None, picture.origin)
