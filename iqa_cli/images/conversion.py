"""Converting a decoder's samples to a picture: upright, scaled to 0..255, in sRGB, and with alpha kept apart."""

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.options import ReadOptions
from iqa_cli.images.orientation import upright
from iqa_cli.images.picture import Picture
from iqa_cli.images.sample_range import check_range, rescale, scale_to_255, white_value
from iqa_cli.images.stored import Samples, Stored
from iqa_cli.parallel import strip_slices


def to_picture(stored: Stored, options: ReadOptions) -> Picture:
    """Apply every reading rule. Upright 8-bit gray or RGB samples in C order pass through without a copy."""
    samples = upright(np.atleast_3d(stored.samples), stored.orientation)
    channels = _count_colour_channels(samples, stored.cmyk)
    white = white_value(samples, stored.white, options.data_range)
    check_range(stored.samples, white)

    alpha = _scaled_alpha(samples[..., channels:], white)
    pixels = scale_to_255(samples[..., :channels], white)
    if stored.inverted:
        pixels = 255 - pixels
    if stored.premultiplied and alpha is not None:
        pixels = _unpremultiply(pixels, alpha)

    profile = None
    if stored.profile and options.icc:
        from iqa_cli.images.icc_profiles import to_srgb

        pixels, profile = to_srgb(pixels, stored.profile)
    if pixels.shape[2] == 4:
        pixels = _cmyk_to_rgb(pixels)

    is_16_bit = samples.dtype.kind == "u" and samples.dtype.itemsize == 2
    return Picture(
        pixels=pixels[..., 0] if channels == 1 else pixels,
        alpha=None if alpha is None else alpha[..., 0],
        profile=profile,
        kept_own_range=is_16_bit and options.data_range is not None and options.data_range != white,
    )


def _count_colour_channels(samples: Samples, is_cmyk: bool) -> int:
    """How many channels hold colour. Only one more, for alpha, may follow them."""
    total = samples.shape[2]
    if is_cmyk:
        channels = 4
    elif total >= 3:
        channels = 3
    else:
        channels = 1
    if total not in (channels, channels + 1):
        raise ValueError(f"it has {total} channels")
    return channels


def _scaled_alpha(alpha: Samples, white: float) -> NDArray[np.float32] | None:
    """H×W×1 alpha in 0..1; None if there is no such channel, or every pixel is opaque."""
    if alpha.size == 0:
        return None
    opaque = white
    if alpha.dtype.kind == "f" and alpha.max() <= 1:  # Float alpha is mostly 0..1 whatever the colours' range.
        opaque = 1
    if alpha.min() >= opaque:
        return None
    return rescale(alpha, opaque, 1)


def _unpremultiply(pixels: Samples, alpha: NDArray[np.float32]) -> NDArray[np.float32]:
    straight = np.divide(pixels, alpha, out=np.zeros(pixels.shape, np.float32), where=alpha > 0)
    return straight.clip(0, 255, out=straight)


def _cmyk_to_rgb(cmyk: Samples) -> Samples:
    """Convert CMYK that has no profile: R = (1 − C)(1 − K), and so on."""
    rgb = np.empty((*cmyk.shape[:2], 3), cmyk.dtype)
    for rows in strip_slices(cmyk.shape):
        inverted = 255 - cmyk[rows].astype(np.float32)
        strip = inverted[..., :3] * inverted[..., 3:] / 255
        rgb[rows] = strip.round() if cmyk.dtype == np.uint8 else strip
    return rgb
