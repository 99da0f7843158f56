"""From a distortion's pixels to a picture that a PNG file holds exactly, so that a saved copy gives the same scores."""

import os
from dataclasses import replace

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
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


def as_picture(samples: Array, original: Picture) -> Picture:
    """The samples as they would be read from their file. They share the original's origin."""
    return replace(to_picture(Stored(samples), ReadOptions()), origin=original.origin)


def save(path: str, samples: Array) -> None:
    """Write the samples to a PNG file."""
    write_image(path, samples if samples.dtype == np.uint8 else np.divide(samples, 257, dtype=np.float32))


def make_folder(path: str) -> None:
    """Make a folder to save pictures in, unless it is there."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        cause = f"cannot make this folder ({error.strerror})"
        raise InputError(cause, "give --save another place", subject=path) from None
