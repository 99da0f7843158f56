"""Windows icons, which hold one picture at several sizes and depths. The largest and deepest is read."""

import io
import struct

from PIL.IcoImagePlugin import IcoFile

from iqa_cli.images.formats import format_of, png
from iqa_cli.images.formats.pillow import stored_in_open_image
from iqa_cli.images.refusals import Truncated
from iqa_cli.images.stored import Header


def read_header(data: bytes) -> Header:
    """Read the directory. An entry is a whole PNG file, or a bitmap with its mask below it."""
    icon = IcoFile(io.BytesIO(data))
    if any(entry.offset + entry.size > len(data) for entry in icon.entry):
        raise Truncated
    best = max(icon.entry, key=lambda entry: (entry.square, entry.color_depth))
    content = data[best.offset : best.offset + best.size]
    if format_of(content) == "png":
        return png.read_header(content)
    if struct.unpack_from("<Iii", content) != (40, best.width, 2 * best.height):
        raise ValueError("its directory and its bitmap disagree")
    return Header(*best.dim, lambda: stored_in_open_image(icon.frame(icon.entry.index(best))))
