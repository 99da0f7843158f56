"""Making pictures from the arrays and Pillow images of a calling program."""

import sys
from typing import TYPE_CHECKING, TypeGuard

import numpy as np
from numpy.typing import NDArray

from iqa_cli.errors import InputError
from iqa_cli.images.conversion import to_picture
from iqa_cli.images.options import DEFAULTS, ReadOptions
from iqa_cli.images.picture import Picture
from iqa_cli.images.refusals import decoding_errors
from iqa_cli.images.stored import Samples, Stored

if TYPE_CHECKING:
    from PIL import Image


def from_array(image: object, name: str, options: ReadOptions = DEFAULTS) -> Picture:
    """A picture from an H×W or H×W×1, 2, 3 or 4 array (gray, gray and alpha, RGB, RGBA), or from a Pillow image.

    Samples of bool, uint8 and uint16 scale by their type and floats lie in 0..1, unless the data range gives the
    value of white; other types need it. A Pillow image that was opened from a file is read as that file is.

    >>> from_array(np.array([[0, 1023]], np.uint16), "test", ReadOptions(data_range=1023)).pixels.tolist()
    [[0.0, 255.0]]
    """
    if _is_plain(image) and not (options.data_range or options.bits or options.counts_colours):
        return Picture(image)
    with decoding_errors(name, "image"):
        if _is_pillow_image(image):
            from iqa_cli.images.formats.pillow_images import comes_from_a_file, read_given_image

            return to_picture(read_given_image(image), options, is_array=not comes_from_a_file(image))
        samples = _to_samples(image)
        stored = Stored(samples.astype(np.uint8), white=1) if samples.dtype == bool else Stored(samples)
        return to_picture(stored, options, is_array=True)


def _is_plain(image: object) -> TypeGuard[NDArray[np.uint8]]:
    """Whether it is already as a picture's pixels are: 8-bit gray or RGB, with no gaps."""
    if type(image) is not np.ndarray or image.dtype != np.uint8:
        return False
    return image.size > 0 and image.flags.c_contiguous and (image.ndim == 2 or image.shape[2:] == (3,))


def _is_pillow_image(image: object) -> TypeGuard["Image.Image"]:
    """Tell without importing Pillow. If no one has imported it, this is none of its images."""
    module = sys.modules.get("PIL.Image")
    if module is None or not hasattr(module, "Image"):  # Another thread may be half-way through importing it.
        return False
    return isinstance(image, module.Image)


def _to_samples(image: object) -> Samples:
    if hasattr(image, "mask") and isinstance(image, np.ma.MaskedArray) and image.mask.any():
        raise InputError("some samples are masked", "fill them in, or give the mask as an alpha channel")
    try:
        samples = np.asarray(image)
    except (TypeError, ValueError, RuntimeError):
        samples = None
    if samples is None or samples.ndim == 0:
        remedy = "give a path, bytes, a file object, a NumPy array, a Pillow image or a Matplotlib figure"
        raise InputError(f"this {type(image).__name__} is not an image", remedy)
    if samples.ndim not in (2, 3) or samples.size == 0 or np.atleast_3d(samples).shape[2] > 4:
        cause = f"an array of shape {samples.shape} is not an image"
        raise InputError(cause, "give H×W, or H×W×C with 1 to 4 channels")
    return samples
