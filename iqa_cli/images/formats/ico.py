"""Decoding Windows icons, which hold one picture at several sizes and bit depths. The largest and deepest is read."""

import io
import struct

from PIL.IcoImagePlugin import IcoFile

from iqa_cli.images.formats import png
from iqa_cli.images.formats.pillow_images import read_open_image
from iqa_cli.images.formats.registry import format_of
from iqa_cli.images.refusals import truncated_file
from iqa_cli.images.stored import Header, Stored

_BITMAP_HEADER_SIZE = 40


def read_header(data: bytes) -> Header:
    """Read the directory. An entry is a whole PNG file, or a bitmap with its mask below it."""
    icon = IcoFile(io.BytesIO(data))
    if any(entry.offset + entry.size > len(data) for entry in icon.entry):
        raise truncated_file()
    best = max(icon.entry, key=lambda entry: (entry.square, entry.color_depth))
    content = data[best.offset : best.offset + best.size]
    if format_of(content) == "png":
        return png.read_header(content)
    if struct.unpack_from("<Iii", content) != (_BITMAP_HEADER_SIZE, best.width, 2 * best.height):
        raise ValueError("its directory and its bitmap disagree")

    def decode() -> Stored:
        return read_open_image(icon.frame(icon.entry.index(best)))

    return Header(best.width, best.height, decode)
