"""The colours of a pair. Each picture was converted to sRGB by itself, which is not always fair to the two together."""

from dataclasses import replace

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Picture
from iqa_cli.images.colour.space import SRGB, ColourSpace
from iqa_cli.scoring.reference import Reference


def converted_alike(x: Picture, y: Picture, reference: Reference | None = None) -> tuple[Picture, Picture]:
    """The pictures, converted in one way if they declare the same space, and unclipped if both are wider than sRGB."""
    if x.origin is y.origin or not (x.profile or y.profile):
        return x, y
    from iqa_cli.images.colour.probes import is_wide

    shared = shared_space(x, y)
    x_space, y_space = shared or x.origin.label.applied, shared or y.origin.label.applied
    are_wide = is_wide(x_space) and is_wide(y_space)

    def convert_x() -> Picture:
        return _converted_from(x_space, x, are_wide)

    new_x = reference.cache.get(("converted", x, x_space, are_wide), convert_x) if reference else convert_x()
    return new_x, _converted_from(y_space, y, are_wide)


def shared_space(x: Picture, y: Picture) -> ColourSpace | None:
    """The space to convert both pictures from, if they declare the same one by whatever means.

    What is ignored of one label is ignored of the other too, so a reference is read alike for all its test images.
    """
    one, other = x.origin.label, y.origin.label
    if one == other:
        return one.applied
    from iqa_cli.images.colour.probes import are_same
    from iqa_cli.images.colour.transforms import suits

    if not are_same(one, other, only_grays=x.pixels.ndim == y.pixels.ndim == 2):
        return None
    if SRGB in (one.applied, other.applied):
        space = SRGB
    elif other.applied != other:
        space = other.applied
    else:
        space = one.applied
    return space if suits(space, _as_stored(x)) and suits(space, _as_stored(y)) else None


def _as_stored(picture: Picture) -> Array:
    unconverted = picture.origin.unconverted
    return np.atleast_3d(picture.pixels) if unconverted is None else unconverted


def _converted_from(space: ColourSpace, picture: Picture, is_unclipped: bool) -> Picture:
    from iqa_cli.images.colour.transforms import to_srgb, unclipped

    pixels: Array = picture.pixels
    if space != picture.origin.label.applied:
        pixels = to_srgb(_as_stored(picture), space).reshape(picture.pixels.shape)
    if is_unclipped and pixels.ndim == 3:
        pixels = unclipped(pixels, _as_stored(picture), space)
    return picture if pixels is picture.pixels else replace(picture, pixels=pixels)
