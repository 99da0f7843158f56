"""From a distortion's pixels to a picture that a PNG file holds exactly, so that a saved copy gives the same scores."""

import os
from pathlib import Path

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.files import write_errors
from iqa_cli.images import Picture, ReadOptions, write_image
from iqa_cli.images.conversion import to_picture
from iqa_cli.images.stored import Stored


def as_samples(pixels: Array, original: Picture) -> Array:
    """Distorted pixels as 8- or 16-bit samples, no deeper than the original's, with the original's alpha."""
    if original.alpha is not None:
        pixels = np.dstack([pixels, 255 * original.alpha])
    if pixels.dtype == np.uint8:
        return np.ascontiguousarray(pixels)
    levels = pixels.clip(0, 255)
    if original.pixels.dtype == np.uint8:
        return np.rint(levels, out=levels).astype(np.uint8)
    levels *= 257
    return np.rint(levels, out=levels).astype(np.uint16)


def as_picture(samples: Array) -> Picture:
    """The samples as they would be read from their file."""
    return to_picture(Stored(samples), ReadOptions())


def save(path: str, content: bytes | Array) -> None:
    """Write a whole file as it is, or samples as a PNG file."""
    if isinstance(content, bytes):
        with write_errors(path):
            Path(path).write_bytes(content)
    else:
        write_image(path, content if content.dtype == np.uint8 else np.divide(content, 257, dtype=np.float32))


def make_folder(path: str) -> None:
    """Make a folder to save pictures in, unless it is there."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        cause = f"cannot make this folder ({error.strerror})"
        raise InputError(cause, "give --save another place", subject=path) from None
