"""Parts of a picture that are cut out to be scored, or painted over to be left out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images.picture import Picture

IGNORED_GRAY = 128
"""What both images are painted with where they are ignored."""


class Region(NamedTuple):
    """A rectangle in pixels, from the top left corner of the upright image."""

    x: int
    y: int
    width: int
    height: int

    @classmethod
    def parse(cls, given: str | Iterable[int]) -> "Region":
        """From "X,Y,W,H" or four whole numbers.

        >>> str(Region.parse("0, 8,16,4"))
        '0,8,16,4'
        """
        parts = given.split(",") if isinstance(given, str) else given
        try:
            region = cls(*(int(str(part)) for part in parts))  # Through str, so that 1.5 is refused and not rounded.
            if min(region.x, region.y) >= 0 and min(region.width, region.height) > 0:
                return region
        except (TypeError, ValueError):
            pass
        raise InputError(f"{given!r} is not a region", "give X,Y,W,H in whole pixels, as in 10,20,300,40")

    def __str__(self) -> str:
        return ",".join(map(str, self))

    @property
    def slices(self) -> tuple[slice, slice]:
        return np.s_[self.y : self.y + self.height, self.x : self.x + self.width]

    def fits(self, shape: tuple[int, int]) -> bool:
        return self.y + self.height <= shape[0] and self.x + self.width <= shape[1]


def masked_pixels(mask: Picture) -> Array:
    """The pixels that a mask marks: the opaque ones if it has transparency, else the bright ones."""
    if mask.alpha is not None:
        return mask.alpha >= 0.5
    return np.atleast_3d(mask.pixels).max(axis=2) >= 128


def painted_over(picture: Picture, ignored: Array) -> Picture:
    """The picture with opaque gray wherever `ignored` is true, so that nothing of what was there can reach a score."""
    pixels = picture.pixels.copy()
    np.copyto(pixels, IGNORED_GRAY, where=ignored if pixels.ndim == 2 else ignored[..., None])
    alpha = None if picture.alpha is None else np.where(ignored, np.float32(1), picture.alpha)
    return replace(picture, pixels=pixels, alpha=unless_opaque(alpha))


def cropped(picture: Picture, region: Region) -> Picture:
    alpha = None if picture.alpha is None else picture.alpha[region.slices].copy()
    return replace(picture, pixels=picture.pixels[region.slices].copy(), alpha=unless_opaque(alpha))


def unless_opaque(alpha: Array | None) -> Array | None:
    """A picture keeps no alpha if every pixel is opaque."""
    return None if alpha is None or alpha.min() >= 1 else alpha
