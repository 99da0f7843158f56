"""Finding the sample value that stands for white, and scaling samples of any bit depth by it."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from iqa_cli.errors import InputError
from iqa_cli.images.options import ReadOptions
from iqa_cli.images.stored import Samples
from iqa_cli.parallel import strip_slices

_FLOAT_TOLERANCE = 1e-5  # How far rounding may carry a float beyond black or white, as a fraction of white.
_MOST_RINGING = 0.1  # The mean excess of a lossy codec's floats, as a fraction of white. Harsh patterns reach 0.07.
_GIVE_DATA_RANGE = "give the value of white with --data-range (data_range= in Python)"
_GIVE_CLIP = "cut them to that range with --clip (clip=True in Python)"

SetBy = Literal["file", "data_range", "bits"]


class Scale(NamedTuple):
    """How samples were scaled.

    Attributes:
        white: The value that stands for white.
        set_by: The file, or the option that gave that value.
        least, greatest: The extremes of the samples, before any clipping. Plain 8-bit ones are not searched for them.
        kept_own_range: Whether a data range was given, but this 16-bit file was scaled by its own depth instead.
    """

    white: float = 255
    set_by: SetBy = "file"
    least: float = 0
    greatest: float = 255
    kept_own_range: bool = False

    @property
    def is_exceeded(self) -> bool:
        return self.least < 0 or self.greatest > self.white

    @property
    def is_far_exceeded(self) -> bool:
        """Whether the samples go further than any overshoot would, so that the scale itself must be wrong."""
        return self.least <= -self.white / 2 or self.greatest > 2 * self.white


def scale_of(samples: Samples, declared: float | None, options: ReadOptions, is_array: bool) -> Scale:
    """The scale of some samples, whose file has `declared` a full scale or leaves it to their type."""
    white, set_by = _white_value(samples, declared, options, is_array)
    if samples.dtype == np.uint8 and white == 255:
        return Scale()
    is_16_bit = samples.dtype.kind == "u" and samples.dtype.itemsize == 2
    kept_own_range = is_16_bit and set_by == "file" and options.data_range not in (None, white)
    return Scale(white, set_by, float(samples.min()), float(samples.max()), kept_own_range)


def _white_value(samples: Samples, declared: float | None, options: ReadOptions, is_array: bool) -> tuple[float, SetBy]:
    """A file's unsigned samples of up to 16 bits never go by the data range, so that any such file can be a partner."""
    dtype = samples.dtype
    if dtype.kind not in "uif":
        raise InputError(f"samples of type {dtype} are not brightness values", "convert them to integers or floats")
    has_own_range = (dtype.kind == "u" and dtype.itemsize <= 2) or (dtype.kind == "f" and declared is not None)
    if options.data_range and (is_array or not has_own_range):
        return options.data_range, "data_range"
    if dtype.kind == "f":
        return declared or 1, "file"
    full_scale = declared or np.iinfo(dtype).max
    if options.bits and (2**options.bits - 1 <= full_scale or not has_own_range):
        return 2**options.bits - 1, "bits"
    # Wide samples that would all be black at 8 bits are counts, which were never meant to fill the scale.
    if has_own_range or (dtype.kind == "u" and declared and samples.max() > declared / 255):
        return full_scale, "file"
    cause = f"{dtype.name} samples ({samples.min()} to {samples.max()} here) have no set white"
    raise InputError(cause, _GIVE_DATA_RANGE)


def within_range(samples: Samples, scale: Scale, clip: bool, may_ring: bool) -> Samples:
    """Refuse samples outside 0..white, unless they are to be clipped or a lossy codec's ringing put them there."""
    if not (math.isfinite(scale.least) and math.isfinite(scale.greatest)):
        raise InputError("some samples are NaN or infinite", "replace them with numbers")
    if not scale.is_exceeded:
        return samples
    if samples.dtype.kind != "f":
        if clip:
            return samples.clip(0, min(scale.white, scale.greatest)).astype(np.float64)
    elif clip or _is_rounding(scale) or (may_ring and _is_ringing(samples, scale.white)):
        return samples  # `rescale` clips floats.
    cause = f"the samples run from {scale.least:g} to {scale.greatest:g}, outside 0..{scale.white:g}"
    raise InputError(cause, _remedy_for(scale))


def _is_rounding(scale: Scale) -> bool:
    tolerance = _FLOAT_TOLERANCE * scale.white
    return scale.least >= -tolerance and scale.greatest <= scale.white + tolerance


def _is_ringing(samples: Samples, white: float) -> bool:
    strips = (samples[rows] for rows in strip_slices(samples.shape))
    excess = sum(float(np.abs(strip - strip.clip(0, white)).sum(dtype=np.float64)) for strip in strips)
    return excess / samples.size <= _MOST_RINGING * white


def _remedy_for(scale: Scale) -> str:
    """The likelier remedy comes first."""
    if scale.set_by == "bits" and scale.greatest > scale.white:
        rescaling = f"raise --bits to {int(scale.greatest).bit_length()} or more"
    elif scale.least < -_FLOAT_TOLERANCE * scale.white:
        rescaling = f"shift both images so that black is 0, and {_GIVE_DATA_RANGE}"
    else:
        rescaling = _GIVE_DATA_RANGE
    return f"{rescaling}, or {_GIVE_CLIP}" if scale.is_far_exceeded else f"{_GIVE_CLIP}, or {rescaling}"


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
