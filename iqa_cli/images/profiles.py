"""Conversion from an image's colour profile to sRGB, relative colorimetric, by Little CMS."""

import struct
from contextlib import suppress
from functools import lru_cache

import imagecodecs
import numpy as np

from iqa_cli.images.code_points import profile_for
from iqa_cli.images.layout import strips
from iqa_cli.images.refusals import Refusal
from iqa_cli.images.stored import CodePoints, Samples

_SPACES = {b"GRAY": "gray", b"RGB ": "rgb", b"CMYK": "cmyk"}
_FITTING = {1: ("gray", "rgb"), 3: ("rgb",), 4: ("cmyk",)}
_SRGB = imagecodecs.cms_profile("srgb")


def to_srgb(pixels: Samples, profile: bytes | CodePoints) -> tuple[Samples, str | None]:
    """H×W×C pixels in sRGB, and the name of the profile if they had to be converted.

    A profile for other channels than the image has, such as one left over from a CMYK original, is ignored.
    """
    if isinstance(profile, CodePoints):
        icc, name = profile_for(profile)
    else:
        icc, name = profile, _description(profile)
    try:
        space = _SPACES[icc[16:20]]
        if space not in _FITTING[pixels.shape[2]] or _is_srgb(icc, space):
            return pixels, None
        return (_convert_gray if pixels.shape[2] == 1 else _convert)(pixels, icc, space), name
    except (KeyError, imagecodecs.CmsError):
        raise Refusal("its ICC colour profile is damaged or unusable; --no-icc compares the stored values") from None


@lru_cache(maxsize=16)
def _is_srgb(icc: bytes, space: str) -> bool:
    """Whether the profile is one of the many editions of sRGB: it moves no test colour by more than one level."""
    if space == "cmyk":
        return False
    steps = np.arange(0, 256, 15, dtype=np.float32)
    channels = 3 if space == "rgb" else 1
    colours = np.stack(np.meshgrid(*[steps] * channels), axis=-1).reshape(len(steps), -1, channels)
    return bool(np.abs(_convert(colours, icc, space) - colours).max() < 1.5)


def _convert_gray(gray: Samples, icc: bytes, space: str) -> Samples:
    """Gray stays gray, so its conversion is one curve, worked out at every 16-bit level."""
    steps = 1 if gray.dtype == np.uint8 else 257
    levels = (np.arange(255 * steps + 1, dtype=np.float32) / steps).reshape(1, -1, 1)
    curve = _convert(levels.repeat(3 if space == "rgb" else 1, axis=2), icc, space)[0, :, 1]
    result = np.empty_like(gray)
    for rows in strips(gray):
        result[rows] = curve.round()[gray[rows]] if steps == 1 else np.interp(gray[rows], levels.ravel(), curve)
    return result


def _convert(pixels: Samples, icc: bytes, space: str) -> Samples:
    """Convert to H×W×3, keeping the type. Colours that sRGB lacks are clipped to it."""
    if pixels.dtype == np.uint8:
        return _transform(pixels, icc, space)
    full = 100 if space == "cmyk" else 1  # Little CMS takes float inks in per cent.
    result = np.empty((*pixels.shape[:2], 3), np.float32)
    for rows in strips(pixels, 2**20):
        result[rows] = _transform(pixels[rows] * (full / 255), icc, space).clip(0, 1) * 255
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


def _description(icc: bytes) -> str:
    """The name that a profile gives itself, in the form of either version 2 or version 4 of the ICC format."""
    text = ""
    with suppress(struct.error, KeyError):
        (count,) = struct.unpack_from(">I", icc, 128)
        tags = {tag: offset for tag, offset, _ in struct.iter_unpack(">4sII", icc[132 : 132 + 12 * count])}
        tag = icc[tags[b"desc"] :]
        if tag.startswith(b"mluc"):
            size, start = struct.unpack_from(">II", tag, 20)
            text = tag[start : start + size].decode("utf-16-be", "replace")
        else:
            text = tag[12:].partition(b"\0")[0].decode("latin-1")
    return "".join(filter(str.isprintable, text[:80])).strip() or "unnamed"
