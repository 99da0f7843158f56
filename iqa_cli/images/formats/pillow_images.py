"""Reading the samples of a Pillow image that is already open, such as one that a calling program passes in."""

import contextlib
import os

from PIL import Image, ImageFile

from iqa_cli.errors import InputError
from iqa_cli.images import exif
from iqa_cli.images.formats.pillow import to_stored
from iqa_cli.images.formats.registry import identify
from iqa_cli.images.stored import Stored

_HIGH_BIT_DEPTH_FORMATS = {"PNG", "TIFF", "PPM", "JPEG2000", "AVIF"}
_8_BIT_MODES = {"L", "LA", "RGB", "RGBA", "CMYK"}
_PNG_BIT_DEPTH_FIELD = slice(24, 25)


def read_open_image(image: Image.Image) -> Stored:
    """The samples of the image's current frame. The image is left at that frame."""
    full_depth = _decode_at_full_bit_depth(image)
    if full_depth is not None:
        return full_depth
    image.load()  # Pillow turns a TIFF upright as it loads, and drops the tag.
    if 0 in image.size:
        raise InputError("the image has no pixels", "give one of at least 1×1")
    return to_stored(image)._replace(orientation=image.getexif().get(exif.ORIENTATION, 1))


def _decode_at_full_bit_depth(image: Image.Image) -> Stored | None:
    """Decode the image's file if Pillow would silently cut its samples to 8 bits; None if Pillow's pixels will do."""
    if not isinstance(image, ImageFile.ImageFile):
        return None
    if image.mode not in _8_BIT_MODES or image.format not in _HIGH_BIT_DEPTH_FORMATS:
        return None
    data = _file_content(image)
    file_format = identify(data)
    if file_format is None:
        return None
    if file_format.name == "png" and data[_PNG_BIT_DEPTH_FIELD] != bytes([16]):  # The usual case needs no decoding.
        return None
    try:
        stored = file_format.read_header(data).decode()
    except Exception:  # Such as one page of several, which Pillow's pixels then stand for.
        return None
    if stored.samples.dtype.itemsize == 1:
        return None
    is_loaded = not image.tile
    if is_loaded:  # Its pixels may have been changed since, so the file cannot stand in for them.
        raise InputError("Pillow has cut this file's samples to 8 bits", "give its path instead")
    return stored


def _file_content(image: ImageFile.ImageFile) -> bytes:
    """The bytes of the file that an image came from; empty if it can no longer be read."""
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
