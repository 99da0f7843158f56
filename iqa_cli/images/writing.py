"""Saving pixels to a file."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.formats import format_for_name
from iqa_cli.images.picture import Pixels
from iqa_cli.images.stored import Samples

# The formats that keep every value, with what imageio needs to be told for that.
_LOSSLESS: dict[str, dict[str, Any]] = {"png": {}, "tiff": {}, "bmp": {}, "pnm": {}, "webp": {"lossless": True}}


def write_image(path: str | os.PathLike[str], pixels: Pixels) -> None:
    """Save gray or RGB pixels on the 0..255 scale, losslessly, in the format that the extension names.

    Floats are clipped, and rounded to 16 bits in a PNG or TIFF file and to 8 bits in any other.
    """
    file = Path(path)
    kind = format_for_name(file.name)
    if kind not in _LOSSLESS:
        raise InputError(
            "not a format that iqa writes", "end the name in .png, .tif, .webp, .bmp or .ppm", subject=os.fspath(path)
        )
    try:
        file.write_bytes(_encode(pixels, kind))
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror or error})", "choose another place", subject=os.fspath(path)
        ) from None


def _encode(pixels: Pixels, kind: str) -> bytes:
    import imagecodecs
    import imageio.v3 as imageio

    samples: Samples = np.ascontiguousarray(pixels)
    if samples.dtype != np.uint8:
        scale, dtype = (257, np.uint16) if kind in ("png", "tiff") else (1, np.uint8)
        samples = (samples.clip(0, 255) * scale).round().astype(dtype)
    if kind == "png":  # imageio cannot write 16-bit colour.
        room = 2 * samples.nbytes + 2 * len(samples) + 4096  # Its own guess is too small for narrow, noisy images.
        return bytes(imagecodecs.png_encode(samples, level=3, out=room))
    if kind == "tiff":
        return bytes(imagecodecs.tiff_encode(samples, photometric="rgb" if samples.ndim == 3 else "minisblack"))
    return imageio.imwrite("<bytes>", samples, extension=f".{kind}", plugin="pillow", **_LOSSLESS[kind])
