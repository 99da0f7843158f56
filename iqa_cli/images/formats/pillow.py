"""Pillow's images as stored samples, and the less common formats that only Pillow reads."""

import contextlib
import io
import os
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageFile

from iqa_cli.images import exif
from iqa_cli.images.formats import format_of, identify
from iqa_cli.images.refusals import Refusal, Several, Truncated
from iqa_cli.images.stored import Header, Stored

# A plugin's class is called directly, because `Image.open` applies a process-wide pixel limit of its own.
Plugin = Callable[[io.BytesIO, Any], ImageFile.ImageFile]

_MAY_BE_DEEP = {"PNG", "TIFF", "PPM", "JPEG2000", "AVIF"}
_CUT_TO_8_BITS = {"L", "LA", "RGB", "RGBA", "CMYK"}
_AS_THEY_ARE = {"L", "LA", "La", "RGB", "RGBA", "RGBa", "CMYK", "I", "F", "I;16", "I;16L", "I;16B", "I;16N"}


def read_header(data: bytes) -> Header:
    """Read a file with the plugin of its format's name."""
    Image.init()
    plugin = Image.OPEN[str(format_of(data)).upper()][0]
    image = plugin(io.BytesIO(data), "")
    if image.format != "PSD" and getattr(image, "is_animated", False):  # Photoshop's further frames are layers.
        raise Several("frames")
    if image.format == "SGI" and data[3] > 1:
        raise Refusal("16-bit SGI files cannot be read without loss; convert it to PNG or TIFF")
    return Header(*image.size, lambda: decode_by(plugin, data))


def stored_in_open_image(image: Image.Image) -> Stored:
    """The samples of a calling program's image, at its current frame, which is left as it is."""
    if deep := _as_deep_as_its_file(image):
        return deep
    image.load()  # Pillow turns a TIFF upright as it loads, and drops the tag.
    if 0 in image.size:
        raise Refusal("the image has no pixels; give one of at least 1×1")
    return _stored(image)._replace(orientation=image.getexif().get(exif.ORIENTATION, 1))


def _as_deep_as_its_file(image: Image.Image) -> Stored | None:
    """The samples of a file that Pillow has opened, if it would cut them to 8 bits without a word."""
    if not isinstance(image, ImageFile.ImageFile) or image.mode not in _CUT_TO_8_BITS:
        return None
    data = _bytes_of(image) if image.format in _MAY_BE_DEEP else b""
    found = identify(data)
    if found is None or (found.name == "png" and data[24:25] != b"\x10"):  # The usual case needs no decoding.
        return None
    try:
        stored = found.read_header(data).decode()
    except Exception:  # Such as one page of several, which Pillow's pixels then stand for.
        return None
    if stored.samples.dtype.itemsize == 1:
        return None
    if not image.tile:  # Its pixels may have been changed since, so the file cannot stand in for them.
        raise Refusal("Pillow has cut this file's samples to 8 bits; give its path instead")
    return stored


def _bytes_of(image: ImageFile.ImageFile) -> bytes:
    """The file that an image came from; empty if it can no longer be read."""
    with contextlib.suppress(OSError, ValueError):
        if image.fp:
            position = image.fp.tell()
            image.fp.seek(0)
            data = image.fp.read()
            image.fp.seek(position)
            return data
        if image.filename and os.path.isfile(image.filename):
            with open(image.filename, "rb") as file:
                return file.read()
    return b""


def decode_by(plugin: Plugin, data: bytes) -> Stored:
    """Decode a file with the given plugin."""
    file = io.BytesIO(data)
    image = plugin(file, "")
    if image.format == "PCX" and image.mode in ("L", "P") and data[3] == 8:
        file.truncate(max(0, len(data) - 769))  # Pillow takes these bytes for the palette, wherever the file ends.

    def read_more(size: int) -> bytes:
        """Refuse a short file even in a program that has set Pillow's `LOAD_TRUNCATED_IMAGES`."""
        if more := file.read(size):
            return more
        raise Truncated

    vars(image)["load_read"] = read_more
    image.load()
    if image.format == "TGA" and image.mode == "RGBA" and image.getchannel("A").getbbox() is None:
        return _stored(image.convert("RGB"))  # As in BMP, alpha that is zero throughout is unused.
    return _stored(image)


def _stored(image: Image.Image) -> Stored:
    profile = None if image.mode == "LAB" else image.info.get("icc_profile")
    if image.mode in ("P", "PA", "1", "L", "RGB") and image.has_transparency_data:
        image = image.convert("LA" if image.mode in ("1", "L") else "RGBA")
    elif image.mode not in _AS_THEY_ARE:
        image = image.convert("L" if image.mode == "1" else "RGB")
    samples = np.asarray(image)
    if image.mode.startswith("I;16") and "transparency" in image.info:
        samples = np.dstack([samples, (samples != image.info["transparency"]) * np.uint16(65535)])
    return Stored(samples, cmyk=image.mode == "CMYK", premultiplied=image.mode.endswith("a"), profile=profile)
