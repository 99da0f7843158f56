"""An image as it is scored, whatever file or array it came from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from iqa_cli.arrays import Array
from iqa_cli.images.colour.space import SRGB, ColourSpace
from iqa_cli.images.sample_range import Scale

Pixels = NDArray[np.uint8] | NDArray[np.float32]


class OtherBands(NamedTuple):
    """The bands that are neither colour nor alpha. They are not scored, so only their checksum is kept."""

    checksum: int
    are_flat: bool


class Origin(NamedTuple):
    """What the pixels no longer show of their file, and what may matter once the picture has a partner.

    Attributes:
        label: The space that the file declares. The pixels were converted from `label.applied`.
        unconverted: The H×W×C pixels before their conversion to sRGB; None if there was none.
        colour_count: The distinct visible colours of the file's own samples, if the options asked for them.
        file_size: The bytes of a still image's file; None for a picture that was given as pixels.
    """

    scale: Scale = Scale()
    label: ColourSpace = SRGB
    unconverted: Array | None = None
    other_bands: OtherBands | None = None
    colour_count: int | None = None
    file_size: int | None = None


PLAIN_8_BIT = Origin()


@dataclass(frozen=True, eq=False)
class Picture:
    """Upright sRGB pixels on the 0..255 scale. They pass its ends only in a pair of two wide-gamut images.

    Attributes:
        pixels: C-contiguous, H×W for gray or H×W×3 for colour; uint8 from a source of up to 8 bits, else float32.
        alpha: H×W opacity in 0..1, not premultiplied; None where every pixel is opaque.
    """

    pixels: Pixels
    alpha: NDArray[np.float32] | None = None
    origin: Origin = PLAIN_8_BIT

    @property
    def shape(self) -> tuple[int, int]:
        """Height and width."""
        return self.pixels.shape[0], self.pixels.shape[1]

    @property
    def profile(self) -> str | None:
        """The name of the colour space that the pixels were converted from; None for sRGB."""
        applied = self.origin.label.applied
        return None if applied == SRGB else applied.name

    @property
    def limits(self) -> tuple[float, float]:
        """0 and 255, or the least and greatest values where they lie beyond."""
        if self.pixels.dtype == np.uint8:
            return 0, 255
        return min(0, float(self.pixels.min())), max(255, float(self.pixels.max()))
