"""An image as it is scored, whatever file or array it came from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8] | NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Picture:
    """Upright sRGB pixels on the 0..255 scale.

    Attributes:
        pixels: C-contiguous, H×W for gray or H×W×3 for colour; uint8 from a source of up to 8 bits, else float32.
        alpha: H×W opacity in 0..1, not premultiplied; None where every pixel is opaque.
        profile: The name of the colour profile that the pixels were converted from; None for sRGB.
        kept_own_range: Whether a data range was given, but this 16-bit file was scaled by its own depth instead.
    """

    pixels: Pixels
    alpha: NDArray[np.float32] | None = None
    profile: str | None = None
    kept_own_range: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        """Height and width."""
        return self.pixels.shape[0], self.pixels.shape[1]
