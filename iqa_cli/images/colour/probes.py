"""What a colour space is like, found by converting test colours. Labels of different kinds cannot be compared else."""

from functools import lru_cache

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images.colour.icc import is_for_a_device, model_of
from iqa_cli.images.colour.space import ColourSpace
from iqa_cli.images.colour.transforms import convert_grays, to_extended_srgb
from iqa_cli.images.planes import colour_distance, lab_planes

_LEVELS = np.arange(0, 256, 15, dtype=np.float32)
_FEW_LEVELS = np.arange(0, 256, 51, dtype=np.float32)

_ONE_LEVEL = 1.5  # With room for rounding.
_UNSEEN_DISTANCE = 1.0  # In ΔE76. A gamma of 2.2 is about 3 from sRGB's curve.
_WELL_OUTSIDE = 10  # In levels.
_DARKEST_MID_GRAY = 90  # In sRGB. Half of full scale is 113 at a gamma of 2.6, 81 or less in HLG, and 24 in PQ.


@lru_cache(maxsize=16)
def is_srgb(space: ColourSpace) -> bool:
    """Whether it is one of the many editions of sRGB: it moves no test colour by more than one level."""
    if model_of(space) == "cmyk":
        return False
    colours = _test_colours(space, _LEVELS)
    return bool(np.abs(to_extended_srgb(colours, space).clip(0, 255) - colours).max() < _ONE_LEVEL)


@lru_cache(maxsize=16)
def is_wide(space: ColourSpace) -> bool:
    """Whether it has colours that sRGB lacks."""
    extended = to_extended_srgb(_test_colours(space, _FEW_LEVELS), space)
    return bool(np.abs(extended - extended.clip(0, 255)).max() > _WELL_OUTSIDE)


@lru_cache(maxsize=16)
def has_hdr_curve(space: ColourSpace) -> bool:
    """Whether a profile has the curve of PQ or HLG, without saying so. Both leave most of the range to highlights."""
    if not space.icc or is_for_a_device(space.icc) or model_of(space) == "cmyk":
        return False
    mid_gray, near_white = convert_grays(np.array([127.5, 230], np.float32), space)[0, :, 1]
    return bool(mid_gray < _DARKEST_MID_GRAY and near_white < 230)  # e-sRGB has a dark middle too, but a bright top.


@lru_cache(maxsize=64)
def are_same(one: ColourSpace, other: ColourSpace, only_grays: bool) -> bool:
    """Whether equal values look alike in two spaces."""
    models = {model_of(one), model_of(other)}
    if one == other or "cmyk" in models:
        return one.icc == other.icc
    try:
        if only_grays or "gray" in models:
            x, y = (convert_grays(_LEVELS, space) for space in (one, other))
        else:
            x, y = (to_extended_srgb(_test_colours(space, _LEVELS), space) for space in (one, other))
    except InputError:  # A label that is ignored need not be usable.
        return False
    distances = colour_distance(list(lab_planes(x).values()), list(lab_planes(y).values()))
    return bool(distances.max() < _UNSEEN_DISTANCE)


def _test_colours(space: ColourSpace, levels: Array) -> Array:
    """Every mixture of the levels, in the space's channels."""
    channels = {"gray": 1, "rgb": 3, "cmyk": 4}[model_of(space)]
    grid = np.meshgrid(*[levels] * channels)
    return np.stack(grid, axis=-1).reshape(len(levels), -1, channels)
