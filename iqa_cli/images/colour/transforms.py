"""Converting pixels from their colour space to sRGB, by Little CMS with the relative colorimetric intent.

Pixels are H×W×C on the 0..255 scale, as uint8 or float32. "Extended" sRGB goes on below 0 and above 255, for the
colours that lie outside its gamut.
"""

from functools import lru_cache

import imagecodecs
import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images.colour.icc import model_of
from iqa_cli.images.colour.space import DAMAGED_PROFILE, SRGB, SRGB_PRIMARIES, ColourSpace, from_parts
from iqa_cli.images.refusals import USE_NO_ICC
from iqa_cli.kernels.srgb import encode, linearise
from iqa_cli.parallel import strip_slices

LINEAR_SRGB = from_parts(SRGB_PRIMARIES, 1.0)
_MODELS_BY_CHANNEL_COUNT = {1: ("gray", "rgb"), 3: ("rgb",), 4: ("cmyk",)}
_STRIP_PIXELS = 2**20
_MOST_LIGHT = 16  # Of white. No real space comes near, but a nonsensical label can overflow.
_LEAST_EXCESS = 0.05  # In levels. A profile's own rounding puts white about this far outside.


def suits(space: ColourSpace, pixels: Array) -> bool:
    """Whether a space is for the channels that the pixels have."""
    return model_of(space) in _MODELS_BY_CHANNEL_COUNT[pixels.shape[2]]


def to_srgb(pixels: Array, space: ColourSpace) -> Array:
    """The pixels in sRGB and clipped to it, with their type kept. Gray stays gray."""
    if space == SRGB:
        return pixels
    if pixels.shape[2] == 1:
        return _convert_gray(pixels, space)
    if pixels.dtype == np.uint8:
        return _transform(pixels, space, SRGB)
    result = np.empty((*pixels.shape[:2], 3), np.float32)
    for rows in strip_slices(pixels.shape, _STRIP_PIXELS):
        result[rows] = _transform(_as_fractions(pixels[rows], space), space, SRGB).clip(0, 1) * 255
    return result


def to_extended_srgb(pixels: Array, space: ColourSpace) -> Array:
    """Colour pixels in extended sRGB, as float32."""
    light = _transform(_as_fractions(pixels, space), space, LINEAR_SRGB)
    return encode(np.nan_to_num(light, copy=False).clip(-_MOST_LIGHT, _MOST_LIGHT))


def unclipped(clipped: Array, pixels: Array, space: ColourSpace) -> Array:
    """What `to_srgb` made of colour pixels, with what it clipped put back; the same array if that is nothing."""
    result = clipped
    for rows in strip_slices(pixels.shape, _STRIP_PIXELS):
        red, green, blue = np.moveaxis(clipped[rows], 2, 0)
        least, most = np.minimum(np.minimum(red, green), blue), np.maximum(np.maximum(red, green), blue)
        at_edge = ((least < 0.5) | (most > 254.5)) & (least < most)
        if not at_edge.any():
            continue
        extended = to_extended_srgb(pixels[rows][at_edge][None], space)[0]
        excess = extended - extended.clip(0, 255)
        excess[np.abs(excess) < _LEAST_EXCESS] = 0
        if clipped.dtype == np.uint8:
            excess = excess.round()
        if excess.any():
            if result is clipped:
                result = clipped.astype(np.float32)
            result[rows][at_edge] += excess
    return result


def from_linear_srgb(light: Array, space: ColourSpace) -> Array:
    """Gray or RGB floats of linear light, where 1 is white, as the fractions of white that a space would store."""
    rgb = np.ascontiguousarray(np.broadcast_to(light, (*light.shape[:2], 3)))
    return np.atleast_3d(_transform(rgb, LINEAR_SRGB, space))[..., : light.shape[2]]


def _convert_gray(gray: Array, space: ColourSpace) -> Array:
    """Gray's conversion is one curve. It is computed at every 8-bit level, or at every 16-bit one for floats."""
    is_8_bit = gray.dtype == np.uint8
    steps_per_level = 1 if is_8_bit else 65535 // 255
    levels = np.arange(255 * steps_per_level + 1, dtype=np.float32) / steps_per_level
    curve = convert_grays(levels, space)[0, :, 1].clip(0, 255)
    result = np.empty_like(gray)
    for rows in strip_slices(gray.shape):
        if is_8_bit:
            result[rows] = curve.round()[gray[rows]]
        else:
            result[rows] = np.interp(gray[rows], levels, curve)
    return result


def convert_grays(levels: Array, space: ColourSpace) -> Array:
    """Some levels of gray in a gray or RGB space, as one row of pixels in extended sRGB."""
    channels = 3 if model_of(space) == "rgb" else 1
    return to_extended_srgb(levels.reshape(1, -1, 1).repeat(channels, axis=2), space)


def _as_fractions(pixels: Array, space: ColourSpace) -> Array:
    full_scale = 100 if model_of(space) == "cmyk" else 1  # Little CMS takes float inks in per cent.
    return np.multiply(pixels, full_scale / 255, dtype=np.float32)


def _transform(pixels: Array, source: ColourSpace, target: ColourSpace) -> Array:
    try:
        return imagecodecs.cms_transform(
            pixels[..., 0] if model_of(source) == "gray" else pixels,
            _profile_of(source),
            _profile_of(target),
            colorspace=model_of(source),
            outcolorspace=model_of(target),
            planar=False,
            outplanar=False,
            intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        )
    except imagecodecs.CmsError:
        cause = DAMAGED_PROFILE.fault if source.icc else f"its colour space ({source.name}) is unusable"
        raise InputError(cause, USE_NO_ICC) from None


@lru_cache(maxsize=32)
def _profile_of(space: ColourSpace) -> bytes:
    """The ICC profile of a space, which is built if it has none."""
    if space.icc:
        return space.icc
    if space == SRGB:
        return imagecodecs.cms_profile("srgb")
    white, *colours = ((x, y, 1.0) for x, y in space.primaries)
    primaries = [number for colour in colours for number in colour]
    if isinstance(space.curve, float) and not space.narrow_range:
        return imagecodecs.cms_profile("rgb", whitepoint=white, primaries=primaries, gamma=space.curve)
    return imagecodecs.cms_profile("rgb", whitepoint=white, primaries=primaries, transferfunction=_curve_table(space))


def _curve_table(space: ColourSpace) -> Array:
    """The light of evenly spaced values, from 0 to full scale."""
    v = np.linspace(0, 1, 4096)
    if space.narrow_range:
        v = ((255 * v - 16) / (235 - 16)).clip(0, 1)
    if space.curve == "sRGB":
        light = linearise(255 * v)
    elif space.curve == "BT.709":
        light = np.where(v < 0.081, v / 4.5, ((v + 0.099) / 1.099) ** (1 / 0.45))
    else:
        light = v**space.curve
    return light.astype(np.float32)
