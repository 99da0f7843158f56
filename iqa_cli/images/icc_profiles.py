"""Converting pixels from their ICC profile to sRGB, by Little CMS with the relative colorimetric intent."""

import struct
from contextlib import suppress
from functools import lru_cache

import imagecodecs
import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.cicp_profiles import profile_for
from iqa_cli.images.refusals import USE_NO_ICC
from iqa_cli.images.stored import CodePoints, Samples
from iqa_cli.parallel import strip_slices

# Offsets in a profile.
_COLOUR_SPACE_FIELD = slice(16, 20)
_TAG_COUNT_OFFSET = 128
_TAG_TABLE_OFFSET = 132
_TAG_ENTRY = struct.Struct(">4sII")  # The tag's signature, offset and size.

# Offsets in its description tag.
_V2_TEXT_OFFSET = 12
_V4_FIRST_TEXT_RECORD_OFFSET = 20

_LONGEST_NAME = 80
_SPACE_NAMES = {b"GRAY": "gray", b"RGB ": "rgb", b"CMYK": "cmyk"}
_SPACES_BY_CHANNEL_COUNT = {1: ("gray", "rgb"), 3: ("rgb",), 4: ("cmyk",)}
_SRGB = imagecodecs.cms_profile("srgb")


def to_srgb(pixels: Samples, profile: bytes | CodePoints) -> tuple[Samples, str | None]:
    """H×W×C pixels in sRGB, and the name of the profile if they had to be converted.

    A profile for other channels than the image has, such as one left over from a CMYK original, is ignored.
    """
    if isinstance(profile, CodePoints):
        icc, name = profile_for(profile)
    else:
        icc = profile
        name = _profile_name(icc)
    channels = pixels.shape[2]
    try:
        space = _SPACE_NAMES[icc[_COLOUR_SPACE_FIELD]]
        if space not in _SPACES_BY_CHANNEL_COUNT[channels] or _is_srgb(icc, space):
            return pixels, None
        if channels == 1:
            return _convert_gray(pixels, icc, space), name
        return _convert(pixels, icc, space), name
    except (KeyError, imagecodecs.CmsError):
        raise InputError("its ICC colour profile is damaged or unusable", USE_NO_ICC) from None


@lru_cache(maxsize=16)
def _is_srgb(icc: bytes, space: str) -> bool:
    """Whether the profile is one of the many editions of sRGB: it moves no test colour by more than one level."""
    if space == "cmyk":
        return False
    levels = np.arange(0, 256, 15, dtype=np.float32)
    channels = 3 if space == "rgb" else 1
    grid = np.meshgrid(*[levels] * channels)
    colours = np.stack(grid, axis=-1).reshape(len(levels), -1, channels)
    return bool(np.abs(_convert(colours, icc, space) - colours).max() < 1.5)


def _convert_gray(gray: Samples, icc: bytes, space: str) -> Samples:
    """Gray stays gray, so its conversion is one curve. It is computed at every 8-bit level, or 16-bit for floats."""
    is_8_bit = gray.dtype == np.uint8
    steps_per_level = 1 if is_8_bit else 65535 // 255
    levels = np.arange(255 * steps_per_level + 1, dtype=np.float32) / steps_per_level
    ramp = levels.reshape(1, -1, 1).repeat(3 if space == "rgb" else 1, axis=2)
    curve = _convert(ramp, icc, space)[0, :, 1]
    result = np.empty_like(gray)
    for rows in strip_slices(gray.shape):
        if is_8_bit:
            result[rows] = curve.round()[gray[rows]]
        else:
            result[rows] = np.interp(gray[rows], levels, curve)
    return result


def _convert(pixels: Samples, icc: bytes, space: str) -> Samples:
    """Convert to H×W×3, keeping the type. Colours outside the sRGB gamut are clipped to it."""
    if pixels.dtype == np.uint8:
        return _transform(pixels, icc, space)
    full_scale = 100 if space == "cmyk" else 1  # Little CMS takes float inks in per cent.
    result = np.empty((*pixels.shape[:2], 3), np.float32)
    for rows in strip_slices(pixels.shape, 2**20):
        result[rows] = _transform(pixels[rows] * (full_scale / 255), icc, space).clip(0, 1) * 255
    return result


def _transform(pixels: Samples, icc: bytes, space: str) -> Samples:
    return imagecodecs.cms_transform(
        pixels[..., 0] if space == "gray" else pixels,
        icc,
        _SRGB,
        colorspace=space,
        outcolorspace="rgb",
        planar=False,
        outplanar=False,
        intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
    )


def _profile_name(icc: bytes) -> str:
    """The name that a profile gives itself, made fit for a message."""
    text = ""
    with suppress(struct.error, KeyError):
        text = _description(icc)
    printable = "".join(letter for letter in text[:_LONGEST_NAME] if letter.isprintable())
    return printable.strip() or "unnamed"


def _description(icc: bytes) -> str:
    """The text of the `desc` tag, which is UTF-16 in version 4 of the ICC format and 8-bit text in version 2."""
    (count,) = struct.unpack_from(">I", icc, _TAG_COUNT_OFFSET)
    table = icc[_TAG_TABLE_OFFSET : _TAG_TABLE_OFFSET + _TAG_ENTRY.size * count]
    offsets = {signature: offset for signature, offset, _ in _TAG_ENTRY.iter_unpack(table)}
    tag = icc[offsets[b"desc"] :]
    if tag.startswith(b"mluc"):
        size, start = struct.unpack_from(">II", tag, _V4_FIRST_TEXT_RECORD_OFFSET)
        return tag[start : start + size].decode("utf-16-be", "replace")
    text, _, _ = tag[_V2_TEXT_OFFSET:].partition(b"\0")
    return text.decode("latin-1")
