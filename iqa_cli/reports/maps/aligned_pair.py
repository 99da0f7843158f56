"""A pair as it was scored, read again in order to be drawn."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.files import is_pipe_or_device
from iqa_cli.images import Picture, composite
from iqa_cli.images.contents import read_frame
from iqa_cli.images.planes import as_rgb
from iqa_cli.images.regions import Region
from iqa_cli.parallel import reserve_pixels
from iqa_cli.scoring.alignment import align
from iqa_cli.scoring.loading import load_pair
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings

STRIPE = 8
"""The width of the stripes over ignored regions, in pixels."""

_STRIPE_GRAY = 176


@dataclass(frozen=True, eq=False)
class AlignedPair:
    """The reference x and the test image y: upright, fitted, painted over where ignored, cropped and shaved."""

    x: Picture
    y: Picture
    settings: Settings
    ignored: Array | None = None
    is_padded: bool = False

    @classmethod
    def of(cls, x: Picture, y: Picture, settings: Settings) -> "AlignedPair":
        aligned = align(x, y, settings)
        return cls(
            aligned.x, aligned.y, settings, aligned.ignored, is_padded=settings.fit == "pad" and x.shape != y.shape
        )

    @property
    def shape(self) -> tuple[int, int]:
        return self.x.shape

    @cached_property
    def changed(self) -> Array:
        """Where any sample differs, be it one that transparency hides."""
        changed = np.zeros(self.shape, bool)
        if self.x is self.y:
            return changed
        for channel in np.moveaxis(np.atleast_3d(self.x.pixels) != np.atleast_3d(self.y.pixels), 2, 0):
            changed |= channel
        if self.x.alpha is not None or self.y.alpha is not None:
            changed |= _opacity(self.x) != _opacity(self.y)
        return changed

    @cached_property
    def stripes(self) -> Array | None:
        """Half of the ignored pixels, in diagonal stripes."""
        if self.ignored is None:
            return None
        height, width = self.shape
        wave = np.arange(height + width - 1) // STRIPE % 2 == 0
        return self.ignored & np.lib.stride_tricks.sliding_window_view(wave, width)

    def before_crop(self, region: Region) -> Region:
        """A region's place before cropping and shaving, as `--ignore` takes it."""
        return self.settings.before_crop(region)

    def shown(self, picture: Picture) -> Array:
        """One of the two pictures as 8-bit RGB or RGBA, striped where it is ignored."""
        if self.settings.background:
            picture = composite(picture, self.settings.background)
        pixels = in_8_bits(picture)
        if self.stripes is not None:
            pixels = pixels.copy()
            pixels[self.stripes, :3] = _STRIPE_GRAY
        return pixels


def _opacity(picture: Picture) -> Array | float:
    return 1.0 if picture.alpha is None else picture.alpha


def in_8_bits(picture: Picture) -> Array:
    """RGB, or RGBA if it has transparency."""
    pixels = as_rgb(picture.pixels)
    if pixels.dtype != np.uint8:
        pixels = pixels.clip(0, 255).round().astype(np.uint8)
    if picture.alpha is None:
        return np.ascontiguousarray(pixels)
    return np.dstack([pixels, (picture.alpha * 255).round().astype(np.uint8)])


@contextlib.contextmanager
def load_aligned(row: Row, reference: Reference, settings: Settings) -> Iterator[AlignedPair]:
    """Read a row's pair once there is memory for it; of two animations, the frames that the row is about."""
    pair = row.pair
    require_rereadable(pair.reference)
    require_rereadable(pair.test)
    if row.frame is None:
        with load_pair(pair, reference, settings) as loaded:
            yield AlignedPair.of(loaded.x, loaded.y, settings)
        return
    x, y = (read_frame(path, row.frame, settings.read) for path in (pair.reference, pair.test))
    with reserve_pixels(x.shape[0] * x.shape[1]):
        yield AlignedPair.of(x, y, settings)


def require_rereadable(path: str) -> None:
    if is_pipe_or_device(path):
        raise InputError("a pipe can be read only once, so it cannot be drawn", "save it as a file first", subject=path)
