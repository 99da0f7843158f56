"""Finding the sample value that stands for white, and scaling samples of any bit depth by it."""

import math

import numpy as np
from numpy.typing import NDArray

from iqa_cli.errors import InputError
from iqa_cli.images.stored import Samples
from iqa_cli.parallel import strip_slices

_FLOAT_TOLERANCE = 1e-5  # How far rounding may carry a float beyond black or white, as a fraction of white.
_GIVE_DATA_RANGE = "give the value of white with --data-range (data_range= in Python)"


def white_value(samples: Samples, declared: float | None, data_range: float | None) -> float:
    """The sample value that stands for white.

    Unsigned samples of up to 16 bits always go by the file: by the value that it has `declared`, or by their type.
    Other samples may need the user's `data_range`.
    """
    dtype = samples.dtype
    if dtype.kind not in "uif":
        raise InputError(f"samples of type {dtype} are not brightness values", "convert them to integers or floats")
    if dtype.kind == "u" and dtype.itemsize <= 2:
        return declared or 256**dtype.itemsize - 1
    if dtype.kind == "f":
        return declared or data_range or 1
    if data_range:
        return data_range
    # Wide samples that would all be black at 8 bits are counts, which were never meant to fill the scale.
    if dtype.kind == "u" and declared and samples.max() > declared / 255:
        return declared
    cause = f"{dtype.name} samples ({samples.min()} to {samples.max()} here) have no set white"
    raise InputError(cause, _GIVE_DATA_RANGE)


def check_range(samples: Samples, white: float) -> None:
    """Refuse samples outside 0..white. They are not scanned if their type cannot hold such a value."""
    if samples.dtype.kind == "u" and white >= np.iinfo(samples.dtype).max:
        return
    low, high = float(samples.min()), float(samples.max())
    if not (math.isfinite(low) and math.isfinite(high)):
        raise InputError("some samples are NaN or infinite", "replace them with numbers")
    tolerance = _FLOAT_TOLERANCE * white if samples.dtype.kind == "f" else 0
    cause = f"the samples run from {low:g} to {high:g}, outside 0..{white:g}"
    if low < -tolerance:
        raise InputError(cause, f"shift both images so that black is 0, and {_GIVE_DATA_RANGE}")
    if high > white + tolerance:
        raise InputError(cause, _GIVE_DATA_RANGE)


def scale_to_255(samples: Samples, white: float) -> Samples:
    """H×W×C samples on the 0..255 scale, in C order. They are uint8 where that is exact, and float32 otherwise."""
    if samples.dtype == np.uint8:
        if white == 255:
            return _contiguous(samples)
        if white in (1, 3, 15):  # The whites of 1, 2 and 4 bits divide 255.
            return _contiguous(samples) * np.uint8(255 // white)
    return rescale(samples, white, 255)


def rescale(samples: Samples, white: float, new_white: float) -> NDArray[np.float32]:
    """Scale H×W×C samples from 0..white to 0..new_white.

    The result is rounded only once, so that the same fraction of white comes out the same from every bit depth.
    """
    result = np.empty(samples.shape, np.float32)
    for rows in strip_slices(samples.shape):
        np.multiply(_contiguous(samples[rows]), new_white / white, out=result[rows], dtype=np.float64)
        if samples.dtype.kind == "f":
            result[rows].clip(0, new_white, out=result[rows])
    return result


def _contiguous(samples: Samples) -> Samples:
    """H×W×C samples in C order, copied only if they are not so already.

    NumPy copies a channel at a time several times faster than it copies pixels of three samples each.
    """
    if samples[0].flags.c_contiguous:
        return np.ascontiguousarray(samples)
    result = np.empty(samples.shape, samples.dtype)
    for rows in strip_slices(samples.shape):
        for channel in range(samples.shape[2]):
            result[rows, :, channel] = samples[rows, :, channel]
    return result
