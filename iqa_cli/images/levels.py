"""Which sample value is white, and scaling by it."""

import math

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.layout import packed, strips
from iqa_cli.images.refusals import Refusal
from iqa_cli.images.stored import Samples

FUZZ = 1e-5  # How far rounding may carry a float beyond black or white, as a share of white.
_ASK = "give the value of white with --data-range (data_range= in Python)"


def white_of(samples: Samples, declared: float | None, data_range: float | None) -> float:
    """The value of white: the file's own for unsigned samples of up to 16 bits, else the user's if there is one."""
    kind, size = samples.dtype.kind, samples.dtype.itemsize
    if kind not in "uif":
        raise Refusal(f"samples of type {samples.dtype} are not brightness values; convert them to integers or floats")
    if kind == "u" and size <= 2:
        return declared or 256**size - 1
    if kind == "f":
        return declared or data_range or 1
    if data_range:
        return data_range
    if kind == "u" and declared and samples.max() > declared / 255:  # Anything darker is counts, not a full scale.
        return declared
    raise Refusal(f"{samples.dtype.name} samples ({samples.min()} to {samples.max()} here) have no set white; {_ASK}")


def check_range(samples: Samples, white: float) -> None:
    """Refuse samples outside 0..white. Those whose type rules that out are not looked at."""
    if samples.dtype.kind == "u" and white >= np.iinfo(samples.dtype).max:
        return
    low, high = float(samples.min()), float(samples.max())
    if not (math.isfinite(low) and math.isfinite(high)):
        raise Refusal("some samples are NaN or infinite; replace them with numbers")
    fuzz = FUZZ * white if samples.dtype.kind == "f" else 0
    span = f"the samples run from {low:g} to {high:g}, outside 0..{white:g}"
    if low < -fuzz:
        raise Refusal(f"{span}; shift both images so that black is 0, and {_ASK}")
    if high > white + fuzz:
        raise Refusal(f"{span}; {_ASK}")


def to_levels(samples: Samples, white: float) -> Samples:
    """H×W×C samples on the 0..255 scale, in C order: uint8 where that is exact, else float32."""
    if samples.dtype == np.uint8 and white in (1, 3, 15, 255):
        return packed(samples) if white == 255 else packed(samples) * np.uint8(255 // white)
    return rescale(samples, white, 255)


def rescale(samples: Samples, white: float, top: float) -> NDArray[np.float32]:
    """H×W×C samples from 0..white to 0..top, rounded once, so that equal shares of any depth come out equal."""
    result = np.empty(samples.shape, np.float32)
    for rows in strips(samples):
        np.multiply(packed(samples[rows]), top / white, out=result[rows], dtype=np.float64)
        if samples.dtype.kind == "f":
            result[rows].clip(0, top, out=result[rows])
    return result
