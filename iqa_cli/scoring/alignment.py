"""Two pictures made comparable: converted alike, fitted to one size, painted over where ignored, cropped and shaved."""

import functools
import math
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images import Picture
from iqa_cli.images.regions import Region, cropped, masked_pixels, painted_over
from iqa_cli.scoring.colours import converted_alike
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.sizes import Shape, fitted
from iqa_cli.settings.options import Settings
from iqa_cli.wording import size

_LANCZOS_LOBES = 3


class Aligned(NamedTuple):
    """The pictures as they are scored, but for a background.

    Attributes:
        ignored: Their ignored pixels, if regions were given.
        reference: Where work on x may be kept; None if x was made to fit this test image, and serves no other.
    """

    x: Picture
    y: Picture
    ignored: Array | None = None
    reference: Reference | None = None


def align(x: Picture, y: Picture, settings: Settings, reference: Reference | None = None) -> Aligned:
    """Align the test picture y with x. With the `reference` that x came from, x is trimmed once for all its tests."""
    reference_shape = x.shape
    is_resized = settings.fit == "resize" and x.shape != y.shape
    margin = _resampling_radius(y.shape, x.shape) if is_resized else 0
    x, y = converted_alike(x, y, reference)
    x, y = fitted(x, y, settings)
    if x.shape != reference_shape:
        reference = None

    crop = _scored_region(x.shape, settings)
    ignored = ignored_in_crop = None
    if settings.ignore or settings.mask:
        ignored = _ignored_pixels(x.shape, reference_shape, settings, margin)
        ignored_in_crop = ignored[crop.slices] if crop else ignored
        if ignored_in_crop.all():
            raise InputError("every pixel is ignored", "shrink the ignored regions or the mask")

    if ignored is None and crop is None:
        return Aligned(x, y, None, reference)

    def trim(picture: Picture) -> Picture:
        if ignored is not None:
            picture = painted_over(picture, ignored)
        return cropped(picture, crop) if crop else picture

    trimmed_x = reference.cache.get(("trimmed", x, settings, margin), lambda: trim(x)) if reference else trim(x)
    trimmed_y = trimmed_x if y is x else trim(y)
    return Aligned(trimmed_x, trimmed_y, ignored_in_crop, reference)


def _scored_region(shape: Shape, settings: Settings) -> Region | None:
    """What `--crop` and then `--shave` leave of an image; None if neither is given."""
    crop, shave = settings.crop, settings.shave
    if crop and not crop.fits(shape):
        raise InputError(f"--crop {crop} reaches outside its size of {size(shape)}", "choose a smaller region")
    if not shave:
        return crop
    height, width = (crop.height, crop.width) if crop else shape
    most = (min(height, width) - 1) // 2
    if shave > most:
        whole = f"its {'crop' if crop else 'size'} of {size((height, width))}"
        raise InputError(f"shaving {shave} from each side leaves no pixel of {whole}", f"shave at most {most}")
    return settings.before_crop(Region(0, 0, width - 2 * shave, height - 2 * shave))


def _resampling_radius(old: Shape, new: Shape) -> int:
    """How far resizing carries a change, in new pixels. The filter widens where the image is enlarged."""
    enlargement = max(1, new[0] / old[0], new[1] / old[1])
    return math.ceil(_LANCZOS_LOBES * enlargement) + 1


def _ignored_pixels(shape: Shape, reference_shape: Shape, settings: Settings, margin: int) -> Array:
    """Where `--ignore` and `--mask` apply, and `margin` pixels around. A mask is fitted as the reference was."""
    ignored = np.zeros(shape, bool)
    if settings.mask:
        mask = _read_mask(settings.open_mask(settings.mask).data, settings.mask, settings)
        if mask.shape != reference_shape:
            cause = f"its size is {size(reference_shape)} but that of the mask {settings.mask} is {size(mask.shape)}"
            raise InputError(cause, "give each size its own mask, with overrides in the settings file")
        ignored[: mask.shape[0], : mask.shape[1]] = mask[: shape[0], : shape[1]]
    for region in settings.ignore:
        ignored[region.slices] = True
    if not margin:
        return ignored
    from scipy import ndimage

    return ndimage.maximum_filter(ignored, 2 * margin + 1)


@functools.lru_cache(4)
def _read_mask(_data: bytes, path: str, settings: Settings) -> Array:
    """The file's bytes are part of the cache's key, so that a process that lives long sees a mask change."""
    return masked_pixels(settings.open_mask(path).decode())
