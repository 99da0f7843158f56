"""Two pictures made comparable: fitted to one size, painted over where they are ignored, and cropped."""

import functools
import math
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images import Picture, fit
from iqa_cli.images.regions import cropped, marked, painted
from iqa_cli.scoring.references import Reference
from iqa_cli.settings.options import Settings


class Aligned(NamedTuple):
    """The pictures as they are scored, but for a background, and where they are ignored if regions were given."""

    x: Picture
    y: Picture
    hidden: Array | None = None


def align(x: Picture, y: Picture, settings: Settings, reference: Reference | None = None) -> Aligned:
    """With the `reference` that x came from, x is trimmed once for all of its tests."""
    reach = _reach(y.shape, x.shape) if settings.fit == "resize" and x.shape != y.shape else 0
    y, crop = _fitted(y, x.shape, settings), settings.crop
    if crop and not crop.fits(x.shape):
        raise InputError(f"--crop {crop} reaches outside its size of {_size(x.shape)}", "choose a smaller region")
    hidden = _hidden_pixels(x.shape, settings, reach) if settings.ignore or settings.mask else None
    in_view = hidden[crop.slices] if crop and hidden is not None else hidden
    if in_view is not None and in_view.all():
        raise InputError("every pixel is ignored", "shrink the ignored regions or the mask")

    def trim(picture: Picture) -> Picture:
        picture = picture if hidden is None else painted(picture, hidden)
        return cropped(picture, crop) if crop else picture

    trimmed = reference.made.get(("trimmed", settings, reach), lambda: trim(x)) if reference else trim(x)
    return Aligned(trimmed, trimmed if y is x else trim(y), in_view)


def _fitted(test: Picture, shape: tuple[int, int], settings: Settings) -> Picture:
    if settings.fit:
        return fit(test, shape, settings.fit)
    if test.shape != shape:
        sizes = f"its size is {_size(test.shape)} but the reference's is {_size(shape)}"
        raise InputError(sizes, "make them alike, or use --fit resize or --fit crop")
    return test


def _reach(old: tuple[int, int], new: tuple[int, int]) -> int:
    """How far resizing carries a change: the three lobes of its filter, in the larger of the two kinds of pixel."""
    return math.ceil(3 * max(1, new[0] / old[0], new[1] / old[1])) + 1


def _hidden_pixels(shape: tuple[int, int], settings: Settings, margin: int) -> Array:
    """Where `--ignore` and `--mask` apply, and `margin` pixels around."""
    hidden = _mask(settings.open(settings.mask).data, settings).copy() if settings.mask else np.zeros(shape, bool)
    if hidden.shape != shape:
        sizes = f"its size is {_size(shape)} but that of the mask {settings.mask} is {_size(hidden.shape)}"
        raise InputError(sizes, "give each size its own mask, with overrides in the settings file")
    for region in settings.ignore:
        hidden[region.slices] = True
    if not margin:
        return hidden
    from scipy import ndimage

    return ndimage.maximum_filter(hidden, 2 * margin + 1)


@functools.lru_cache(4)
def _mask(data: bytes, settings: Settings) -> Array:
    """The file's bytes are part of the key, so that a process that lives long sees a mask change."""
    return marked(settings.open(settings.mask or "").decode())


def _size(shape: tuple[int, ...]) -> str:
    return f"{shape[1]}×{shape[0]}"
