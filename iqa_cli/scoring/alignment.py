"""Two pictures made comparable: fitted to one size, painted over where they are ignored, and cropped."""

import functools
import math
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError, Problem
from iqa_cli.images import Picture, fit
from iqa_cli.images.regions import cropped, masked_pixels, painted_over
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.options import Settings
from iqa_cli.wording import size

_LANCZOS_LOBES = 3


class SizesDiffer(InputError):
    """The test image is not the size of its reference, and no way to fit it was chosen."""

    def __init__(self, reference_shape: tuple[int, int], test_shape: tuple[int, int]) -> None:
        super().__init__(
            Problem(
                f"its size is {size(test_shape)} but the reference's is {size(reference_shape)}",
                remedy="make them alike, or use --fit resize or --fit crop",
                python_remedy="make them alike, or use fit='resize' or 'crop'",
            )
        )


class Aligned(NamedTuple):
    """The pictures as they are scored, but for a background, and their ignored pixels if regions were given."""

    x: Picture
    y: Picture
    ignored: Array | None = None


def align(x: Picture, y: Picture, settings: Settings, reference: Reference | None = None) -> Aligned:
    """Align the test picture y with x. With the `reference` that x came from, x is trimmed once for all its tests."""
    margin = 0
    if x.shape != y.shape:
        if not settings.fit:
            raise SizesDiffer(x.shape, y.shape)
        if settings.fit == "resize":
            margin = _resampling_radius(y.shape, x.shape)
        y = fit(y, x.shape, settings.fit)

    crop = settings.crop
    if crop and not crop.fits(x.shape):
        raise InputError(f"--crop {crop} reaches outside its size of {size(x.shape)}", "choose a smaller region")
    ignored = ignored_in_crop = None
    if settings.ignore or settings.mask:
        ignored = _ignored_pixels(x.shape, settings, margin)
        ignored_in_crop = ignored[crop.slices] if crop else ignored
        if ignored_in_crop.all():
            raise InputError("every pixel is ignored", "shrink the ignored regions or the mask")

    def trim(picture: Picture) -> Picture:
        if ignored is not None:
            picture = painted_over(picture, ignored)
        return cropped(picture, crop) if crop else picture

    trimmed_x = reference.cache.get(("trimmed", settings, margin), lambda: trim(x)) if reference else trim(x)
    trimmed_y = trimmed_x if y is x else trim(y)
    return Aligned(trimmed_x, trimmed_y, ignored_in_crop)


def _resampling_radius(old: tuple[int, int], new: tuple[int, int]) -> int:
    """How far resizing carries a change, in new pixels. The filter widens where the image is enlarged."""
    enlargement = max(1, new[0] / old[0], new[1] / old[1])
    return math.ceil(_LANCZOS_LOBES * enlargement) + 1


def _ignored_pixels(shape: tuple[int, int], settings: Settings, margin: int) -> Array:
    """Where `--ignore` and `--mask` apply, and `margin` pixels around."""
    ignored = np.zeros(shape, bool)
    if settings.mask:
        ignored = _read_mask(settings.mask, settings.open(settings.mask).data, settings).copy()
    if ignored.shape != shape:
        cause = f"its size is {size(shape)} but that of the mask {settings.mask} is {size(ignored.shape)}"
        raise InputError(cause, "give each size its own mask, with overrides in the settings file")
    for region in settings.ignore:
        ignored[region.slices] = True
    if not margin:
        return ignored
    from scipy import ndimage

    return ndimage.maximum_filter(ignored, 2 * margin + 1)


@functools.lru_cache(4)
def _read_mask(path: str, _data: bytes, settings: Settings) -> Array:
    """The file's bytes are part of the cache's key, so that a process that lives long sees a mask change."""
    return masked_pixels(settings.open(path).decode())
