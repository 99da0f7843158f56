"""What a format's module returns: a `Header` at once, and the decoded samples, as `Stored`, on request."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.colour.space import ColourSpace

Samples = NDArray[Any]


class Stored(NamedTuple):
    """Decoded samples with the values that the file stores, and what those values mean.

    Attributes:
        samples: H×W or H×W×C. The channels are gray, RGB or CMYK, and then perhaps alpha.
        white: The full-scale value; None to go by the type of the samples.
        cmyk: Whether the first four channels are inks.
        inverted: Whether the colour channels count down from `white`.
        premultiplied: Whether the colour channels are multiplied by alpha.
        profile: The colour label, if the file has one: an ICC profile as it is, or any other as a `ColourSpace`.
        orientation: How to turn the samples upright, by the EXIF numbers 1 to 8.
        other_bands: H×W×N samples that are neither colour nor alpha, such as infrared. They are not scored.
        lossy_floats: Whether these are floats from a lossy codec, which may ring a little past black and white.
    """

    samples: Samples
    white: float | None = None
    cmyk: bool = False
    inverted: bool = False
    premultiplied: bool = False
    profile: bytes | ColourSpace | None = None
    orientation: int = 1
    other_bands: Samples | None = None
    lossy_floats: bool = False

    def white_of(self, samples: Samples) -> float:
        """The full scale of some of these samples, by the file alone: no option has a say."""
        return self.white or (np.iinfo(samples.dtype).max if samples.dtype.kind == "u" else 1)


class Header(NamedTuple):
    """What is known of a file before any pixel is decoded.

    Attributes:
        decode: Decodes the samples, anew on each call.
        exif: The EXIF data, unparsed; empty if there is none.
    """

    width: int
    height: int
    decode: Callable[[], Stored]
    exif: bytes = b""


class Frames(NamedTuple):
    """What is known of an animation, or of a file of several pages, before any pixel is decoded.

    Attributes:
        length: The number of frames.
        plays: How often it is played, where 0 is for ever; None if that is not known.
        pixel_count: The most pixels that decoding holds at a time.
        decode: Decodes each frame in turn, and gives it with its duration in milliseconds.
    """

    length: int
    plays: int | None
    pixel_count: int
    decode: Callable[[], Iterator[tuple[Stored, float]]]
