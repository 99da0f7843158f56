"""Saving pixels to a file."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.formats.registry import format_for_name
from iqa_cli.images.picture import Picture, Pixels
from iqa_cli.images.stored import Samples

# The formats that keep every value, with what imageio needs to be told for that.
_LOSSLESS: dict[str, dict[str, Any]] = {"png": {}, "tiff": {}, "bmp": {}, "pnm": {}, "webp": {"lossless": True}}


def write_image(path: str | os.PathLike[str], pixels: Pixels) -> None:
    """Save gray or RGB pixels on the 0..255 scale, losslessly, in the format that the extension names.

    Floats are clipped, and rounded to 16 bits in a PNG or TIFF file and to 8 bits in any other.
    """
    file = Path(path)
    format_name = format_for_name(file.name)
    if format_name not in _LOSSLESS:
        remedy = "end the name in .png, .tif, .webp, .bmp or .ppm"
        raise InputError("not a format that iqa writes", remedy, subject=os.fspath(path))
    try:
        file.write_bytes(_encode(pixels, format_name))
    except OSError as error:
        cause = f"cannot be written ({error.strerror or error})"
        raise InputError(cause, "choose another place", subject=os.fspath(path)) from None


def png_of(picture: Picture) -> bytes:
    """A picture with its alpha as a PNG file: of 8 bits if it has no more, and else rounded to 16."""
    if picture.alpha is None:
        return _encode(picture.pixels, "png")
    alpha: Samples = picture.alpha * 255
    if picture.pixels.dtype == np.uint8:
        alpha = alpha.round().astype(np.uint8)
    return _encode(np.dstack([picture.pixels, alpha]), "png")


def encode_png(samples: Samples, level: int = 3) -> bytes:
    """Samples of 8 or 16 bits as a PNG file, at one of zlib's levels."""
    import imagecodecs

    # The encoder's own guess at the size is too small for narrow, noisy images.
    buffer_size = 2 * samples.nbytes + 2 * len(samples) + 4096
    return bytes(imagecodecs.png_encode(samples, level=level, out=buffer_size))


def _encode(pixels: Samples, format_name: str) -> bytes:
    import imagecodecs
    import imageio.v3 as imageio

    samples = _to_integers(np.ascontiguousarray(pixels), format_name)
    if format_name == "png":  # imageio cannot write 16-bit colour.
        return encode_png(samples)
    if format_name == "tiff":
        return bytes(imagecodecs.tiff_encode(samples, photometric="rgb" if samples.ndim == 3 else "minisblack"))
    return imageio.imwrite("<bytes>", samples, extension=f".{format_name}", plugin="pillow", **_LOSSLESS[format_name])


def _to_integers(samples: Samples, format_name: str) -> Samples:
    if samples.dtype == np.uint8:
        return samples
    if format_name in ("png", "tiff"):
        return (samples.clip(0, 255) * (65535 // 255)).round().astype(np.uint16)
    return samples.clip(0, 255).round().astype(np.uint8)
