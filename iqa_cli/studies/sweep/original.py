"""An image to distort, with the work that all its levels share."""

from dataclasses import dataclass

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Picture
from iqa_cli.images.writing import png_of
from iqa_cli.parallel import OnceCache
from iqa_cli.studies.sweep.clear_pixels import without_hidden_colours
from iqa_cli.studies.sweep.colours.histogram import Histogram, histogram
from iqa_cli.studies.sweep.colours.spaces import Space


@dataclass(frozen=True)
class DistortionOptions:
    """The user's choices for the distortions: the quantizers' colour space and dithering, and the random seed."""

    space: Space = "rgb"
    dither: bool = False
    seed: int = 0


class Original:
    """A picture, and the choices to distort it with. Several threads may share one.

    Attributes:
        picture: The colours under its clear pixels are made from the visible ones, whatever the file had there.
    """

    def __init__(self, picture: Picture, options: DistortionOptions) -> None:
        self.picture = without_hidden_colours(picture)
        self.options = options
        self._cache = OnceCache()

    def as_bytes(self) -> Array:
        """The pixels in 8 bits, as quantizers and codecs take them."""
        pixels = self.picture.pixels
        return pixels if pixels.dtype == np.uint8 else np.rint(pixels).astype(np.uint8)

    def as_png(self) -> bytes:
        """The picture as programs take it, encoded on first use."""
        return self._cache.get("png", lambda: png_of(self.picture))

    def histogram(self) -> Histogram:
        """The colours, counted on first use."""
        return self._cache.get("colours", lambda: histogram(self.as_bytes(), self.picture.alpha, self.options.space))
