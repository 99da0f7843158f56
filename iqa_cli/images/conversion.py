"""Converting a decoder's samples to a picture: upright, scaled to 0..255, in sRGB, and with alpha kept apart."""

import zlib

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.colour.labels import read_label
from iqa_cli.images.colour.space import SRGB
from iqa_cli.images.colour_count import count_stored_colours
from iqa_cli.images.options import ReadOptions
from iqa_cli.images.orientation import upright
from iqa_cli.images.picture import Origin, OtherBands, Picture
from iqa_cli.images.sample_range import Scale, rescale, scale_of, scale_to_255, within_range
from iqa_cli.images.stored import Samples, Stored
from iqa_cli.parallel import strip_slices


def to_picture(stored: Stored, options: ReadOptions, is_array: bool = False, file_size: int | None = None) -> Picture:
    """Apply every reading rule. Upright 8-bit gray or RGB samples in C order pass through without a copy.

    Args:
        is_array: Whether the samples come from no file, so that the data range applies whatever their type.
        file_size: The bytes of the file, if it holds just this image.
    """
    samples = upright(np.atleast_3d(stored.samples), stored.orientation)
    channels = _count_colour_channels(samples, stored.cmyk)
    colours = samples[..., :channels]
    scale = scale_of(colours, stored.white, options, is_array)

    pixels = scale_to_255(within_range(colours, scale, options.clip, stored.lossy_floats), scale.white)
    alpha = _scaled_alpha(samples[..., channels:], scale, stored, options)
    if stored.inverted:
        pixels = 255 - pixels
    if stored.premultiplied and alpha is not None:
        pixels = _unpremultiply(pixels, alpha)

    label = read_label(stored.profile, pixels) if options.icc else SRGB
    unconverted = None
    if label.applied != SRGB:
        from iqa_cli.images.colour.transforms import to_srgb

        unconverted = pixels
        pixels = to_srgb(pixels, label.applied)
    elif stored.cmyk:
        pixels = _cmyk_to_rgb(pixels)

    colour_count = None
    if options.counts_colours:
        colour_count = count_stored_colours(colours, None if alpha is None else samples[..., channels])

    return Picture(
        pixels=pixels[..., 0] if channels == 1 else pixels,
        alpha=None if alpha is None else alpha[..., 0],
        origin=Origin(scale, label, unconverted, _other_bands(stored), colour_count, file_size),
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


def _scaled_alpha(alpha: Samples, scale: Scale, stored: Stored, options: ReadOptions) -> NDArray[np.float32] | None:
    """H×W×1 alpha in 0..1; None if there is no such channel, or every pixel is opaque."""
    if alpha.size == 0:
        return None
    least, greatest = float(alpha.min()), float(alpha.max())
    opaque = scale.white
    if alpha.dtype.kind == "f" and greatest <= 1:  # Float alpha is mostly 0..1, whatever the colours.
        opaque = 1
    if scale.set_by == "bits" and greatest > 2 * scale.white:  # Alpha may fill the bits that the colours leave unused.
        opaque = stored.white or np.iinfo(alpha.dtype).max
    alpha = within_range(alpha, Scale(opaque, scale.set_by, least, greatest), options.clip, stored.lossy_floats)
    return None if least >= opaque else rescale(alpha, opaque, 1)


def _other_bands(stored: Stored) -> OtherBands | None:
    if stored.other_bands is None:
        return None
    bands = upright(np.atleast_3d(stored.other_bands), stored.orientation)
    white = stored.white_of(bands)
    checksum = 0
    for rows in strip_slices(bands.shape):  # As fractions of white, which are the same at every depth.
        checksum = zlib.crc32((bands[rows] / float(white)).astype(np.float32).tobytes(), checksum)
    return OtherBands(checksum, are_flat=bool((bands == bands[0, 0]).all()))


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
