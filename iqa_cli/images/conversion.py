"""From samples as stored to a picture: turned upright, scaled, parted from alpha and converted to sRGB."""

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.layout import strips, upright
from iqa_cli.images.levels import check_range, rescale, to_levels, white_of
from iqa_cli.images.options import ReadOptions
from iqa_cli.images.picture import Picture
from iqa_cli.images.stored import Samples, Stored


def to_picture(stored: Stored, options: ReadOptions) -> Picture:
    """Apply every reading rule. Upright 8-bit gray or RGB samples in C order pass through untouched."""
    samples = upright(np.atleast_3d(stored.samples), stored.orientation)
    channels = 4 if stored.cmyk else 3 if samples.shape[2] >= 3 else 1
    if samples.shape[2] not in (channels, channels + 1):
        raise ValueError(f"it has {samples.shape[2]} channels")
    white = white_of(samples, stored.white, options.data_range)
    check_range(stored.samples, white)
    alpha = _opacity(samples[..., channels:], white)
    pixels = to_levels(samples[..., :channels], white)
    if stored.inverted:
        pixels = 255 - pixels
    if stored.premultiplied and alpha is not None:
        pixels = _unmultiply(pixels, alpha)
    profile = None
    if stored.profile and options.icc:
        from iqa_cli.images.profiles import to_srgb

        pixels, profile = to_srgb(pixels, stored.profile)
    if pixels.shape[2] == 4:
        pixels = _print_inks(pixels)
    kept_own_range = samples.dtype.str[1:] == "u2" and options.data_range not in (None, white)
    pixels = pixels[..., 0] if channels == 1 else pixels
    return Picture(pixels, None if alpha is None else alpha[..., 0], profile, kept_own_range)


def _opacity(alpha: Samples, white: float) -> NDArray[np.float32] | None:
    """H×W×1 alpha in 0..1; None if there is no such channel, or it hides nothing."""
    if alpha.size == 0:
        return None
    if alpha.dtype.kind == "f" and alpha.max() <= 1:  # Float alpha is mostly 0..1 whatever the colours' range.
        white = 1
    return None if alpha.min() >= white else rescale(alpha, white, 1)


def _unmultiply(pixels: Samples, alpha: NDArray[np.float32]) -> NDArray[np.float32]:
    straight = np.divide(pixels, alpha, out=np.zeros(pixels.shape, np.float32), where=alpha > 0)
    return straight.clip(0, 255, out=straight)


def _print_inks(cmyk: Samples) -> Samples:
    """RGB from CMYK that has no profile: R = (1 − C)(1 − K), and so on."""
    rgb = np.empty((*cmyk.shape[:2], 3), cmyk.dtype)
    for rows in strips(cmyk):
        paper = 255 - cmyk[rows].astype(np.float32)
        light = paper[..., :3] * paper[..., 3:] / 255
        rgb[rows] = light.round() if cmyk.dtype == np.uint8 else light
    return rgb
