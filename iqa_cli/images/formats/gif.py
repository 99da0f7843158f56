"""GIF, by Pillow, which would take an animation that is cut off after its first frame for a still."""

import struct
from collections.abc import Iterator

from PIL.GifImagePlugin import GifImageFile

from iqa_cli.images.formats.pillow import decode_by
from iqa_cli.images.refusals import Several, Truncated
from iqa_cli.images.stored import Header

_EXTENSION, _IMAGE, _END = b"!,;"


def read_header(data: bytes) -> Header:
    """Walk the blocks. A frame that reaches beyond the canvas widens it, as in browsers."""
    try:
        corners = list(_far_corners(data))
    except (IndexError, struct.error):
        raise Truncated from None
    if len(corners) > 1:
        raise Several("frames")
    if not corners:
        raise ValueError("it has no image")
    width, height = map(max, struct.unpack_from("<HH", data, 6), corners[0])
    return Header(
        width, height, lambda: decode_by(GifImageFile, data[:6] + struct.pack("<HH", width, height) + data[10:])
    )


def _far_corners(data: bytes) -> Iterator[tuple[int, int]]:
    """The right and bottom edges of each frame."""
    at = 13 + _palette_size(data[10])
    while data[at] != _END:
        if data[at] == _IMAGE:
            left, top, width, height, flags = struct.unpack_from("<4HB", data, at + 1)
            yield left + width, top + height
            at = _after_parts(data, at + 11 + _palette_size(flags))
        else:
            at = _after_parts(data, at + 2) if data[at] == _EXTENSION else at + 1


def _palette_size(flags: int) -> int:
    return 6 << (flags & 7) if flags & 0x80 else 0


def _after_parts(data: bytes, at: int) -> int:
    """A block's data comes in parts that each start with their length, up to an empty one."""
    while data[at]:
        at += 1 + data[at]
    return at + 1
