"""Reading the samples of a Pillow image that is already open, such as one that a calling program passes in."""

import contextlib
import io
import os
from typing import TypeGuard

from PIL import Image, ImageFile

from iqa_cli.errors import InputError
from iqa_cli.images import exif
from iqa_cli.images.colour.space import ColourSpace
from iqa_cli.images.formats.pillow import to_stored
from iqa_cli.images.formats.png_colour import from_gamma
from iqa_cli.images.formats.registry import identify
from iqa_cli.images.stored import Stored

_8_BIT_MODES = {"L", "LA", "RGB", "RGBA", "CMYK"}


def comes_from_a_file(image: Image.Image) -> TypeGuard[ImageFile.ImageFile]:
    """Whether `Image.open` made it. A copy or a conversion of such an image has lost its file."""
    return isinstance(image, ImageFile.ImageFile)


def read_given_image(image: Image.Image) -> Stored:
    """The samples of the image's file if it still shows that file, since Pillow drops bits and labels; else its own."""
    data = _file_content(image) if comes_from_a_file(image) else b""
    if not data:
        return read_open_image(image)
    if _is_unchanged(image, data):
        return _decode_file(data, image) or read_open_image(image)
    from_file = None
    with contextlib.suppress(Exception):  # The file may have been replaced by anything since it was opened.
        from_file = _decode_file(data, image)
    stored = read_open_image(image)
    if from_file is None:
        return stored
    if image.mode in _8_BIT_MODES and from_file.samples.dtype.itemsize > 1:
        raise InputError("Pillow has cut this file's samples to 8 bits", "give its path instead")
    return stored._replace(profile=from_file.profile) if isinstance(from_file.profile, ColourSpace) else stored


def read_open_image(image: Image.Image) -> Stored:
    """The samples that Pillow has of the image's current frame. The image is left at that frame."""
    image.load()  # Pillow turns a TIFF upright as it loads, and drops the tag.
    if 0 in image.size:
        raise InputError("the image has no pixels", "give one of at least 1×1")
    stored = to_stored(image)._replace(orientation=image.getexif().get(exif.ORIENTATION, 1))
    if stored.profile or "srgb" in image.info:
        return stored
    return stored._replace(profile=from_gamma(image.info.get("gamma", 0), image.info.get("chromaticity", ())))


def _decode_file(data: bytes, image: Image.Image) -> Stored | None:
    """None where only Pillow's pixels can stand for the image, as for one frame of several."""
    file_format = identify(data)
    first_frame = 1 if image.format == "PSD" else 0
    if file_format is None or image.tell() != first_frame:
        return None
    try:
        return file_format.read_header(data).decode()
    except InputError:
        if getattr(image, "n_frames", 1) > 1:
            return None
        raise


def _is_unchanged(image: Image.Image, data: bytes) -> bool:
    """Whether the image is what its file opens as. A program may have drawn on it, shrunk it or relabelled it."""
    with contextlib.suppress(OSError), Image.open(io.BytesIO(data)) as fresh:
        is_loaded = not getattr(image, "tile", None)
        if is_loaded:
            fresh.load()
            if image.tobytes() != fresh.tobytes() or image.getpalette() != fresh.getpalette():
                return False
        return _outline(image) == _outline(fresh)
    return False


def _outline(image: Image.Image) -> tuple[object, ...]:
    return image.size, image.mode, image.info.get("icc_profile"), image.info.get("transparency")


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
