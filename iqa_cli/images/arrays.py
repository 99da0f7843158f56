"""Pictures from the arrays and Pillow images of a calling program."""

import sys

import numpy as np

from iqa_cli.images.conversion import to_picture
from iqa_cli.images.options import DEFAULTS, ReadOptions
from iqa_cli.images.picture import Picture
from iqa_cli.images.refusals import Refusal, decoding_errors
from iqa_cli.images.stored import Stored


def from_array(image: object, name: str, options: ReadOptions = DEFAULTS) -> Picture:
    """A picture from an H×W or H×W×1, 2, 3 or 4 array (gray, gray and alpha, RGB, RGBA), or from a Pillow image.

    Samples of bool, uint8 and uint16 scale by their type and floats lie in 0..1, unless the data range gives the
    value of white; other types need it.

    >>> from_array(np.array([[0, 1023]], np.uint16), "test", ReadOptions(data_range=1023)).pixels.tolist()
    [[0.0, 255.0]]
    """
    with decoding_errors(name, "image"):
        stored = _stored(image)
        return to_picture(stored._replace(white=options.data_range or stored.white), options)


def _stored(image: object) -> Stored:
    pillow = sys.modules.get("PIL.Image")  # If it was never imported, this is none of its images.
    if pillow and hasattr(pillow, "Image") and isinstance(image, pillow.Image):  # A thread may be importing it now.
        from iqa_cli.images.formats.pillow import stored_in_open_image

        return stored_in_open_image(image)
    if hasattr(image, "mask") and isinstance(image, np.ma.MaskedArray) and image.mask.any():
        raise Refusal("some samples are masked; fill them in, or give the mask as an alpha channel")
    try:
        samples = np.asarray(image)
    except (TypeError, ValueError, RuntimeError):
        samples = np.asarray(None)
    if samples.ndim == 0:
        raise Refusal(f"this {type(image).__name__} is not an image; give a path, a NumPy array or a Pillow image")
    if samples.ndim not in (2, 3) or samples.size == 0 or np.atleast_3d(samples).shape[2] > 4:
        raise Refusal(f"an array of shape {samples.shape} is not an image; give H×W, or H×W×C with 1 to 4 channels")
    return Stored(samples.astype(np.uint8), white=1) if samples.dtype == bool else Stored(samples)
