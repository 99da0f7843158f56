"""The choices that a user has in how images are read."""

import math
from dataclasses import dataclass

from iqa_cli.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """How to read an image.

    Attributes:
        icc: Whether to convert from the image's colour profile to sRGB.
        data_range: The value of white, for floats and for signed or 32-bit integers.
        max_pixels: The most pixels that a file may declare.
    """

    icc: bool = True
    data_range: float | None = None
    max_pixels: int = 2**28

    def __post_init__(self) -> None:
        if self.data_range is not None and not 0 < self.data_range < math.inf:
            raise InputError(f"the data range is {self.data_range}; give the value of white, a number above 0")


DEFAULTS = ReadOptions()
