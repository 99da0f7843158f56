"""Decoding GIF, by Pillow.

The frames are counted here, because Pillow takes an animation that is cut off after its first frame for a still.
Only the trailer tells those two apart, so a file without it is refused.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from PIL.GifImagePlugin import GifImageFile

from iqa_cli.images.formats.canvas import on_clear_canvas
from iqa_cli.images.formats.pillow import decode_with_plugin
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import Header, Stored

# The file's header.
_CANVAS_SIZE_OFFSET = 6
_FLAGS_OFFSET = 10
_HEADER_SIZE = 13

# The first byte of each kind of block.
_EXTENSION = ord("!")
_IMAGE = ord(",")
_TRAILER = ord(";")

_EXTENSION_HEADER_SIZE = 2
_IMAGE_HEADER_SIZE = 11  # The image descriptor and the LZW code size, without the palette between them.

_HAS_PALETTE = 0x80
_PALETTE_BITS_MASK = 0x07


class _Frame(NamedTuple):
    """A frame's place on the canvas. `position` is where the other four fields start in the file."""

    position: int
    left: int
    top: int
    width: int
    height: int


def read_header(data: bytes) -> Header:
    """Walk the blocks. A frame that reaches beyond the canvas widens it, as in browsers."""
    try:
        frames = list(_read_frames(data))
    except (IndexError, struct.error):
        raise truncated_file() from None
    if len(frames) > 1:
        raise several_images("frames")
    if not frames:
        raise ValueError("it has no image")
    frame = frames[0]
    canvas_width, canvas_height = struct.unpack_from("<HH", data, _CANVAS_SIZE_OFFSET)
    width = max(canvas_width, frame.left + frame.width)
    height = max(canvas_height, frame.top + frame.height)

    def decode() -> Stored:
        stored = decode_with_plugin(GifImageFile, _crop_to_frame(data, frame))
        return stored._replace(samples=on_clear_canvas(stored.samples, frame.left, frame.top, width, height))

    return Header(width, height, decode)


def _crop_to_frame(data: bytes, frame: _Frame) -> bytes:
    """The file with a canvas that is just the frame, for Pillow would paint the rest in the palette's first colour."""
    cropped = bytearray(data)
    struct.pack_into("<HH", cropped, _CANVAS_SIZE_OFFSET, frame.width, frame.height)
    struct.pack_into("<HH", cropped, frame.position, 0, 0)
    return bytes(cropped)


def _read_frames(data: bytes) -> Iterator[_Frame]:
    position = _HEADER_SIZE + _palette_size(data[_FLAGS_OFFSET])
    while data[position] != _TRAILER:
        if data[position] == _IMAGE:
            left, top, width, height, flags = struct.unpack_from("<4HB", data, position + 1)
            yield _Frame(position + 1, left, top, width, height)
            position = _skip_sub_blocks(data, position + _IMAGE_HEADER_SIZE + _palette_size(flags))
        elif data[position] == _EXTENSION:
            position = _skip_sub_blocks(data, position + _EXTENSION_HEADER_SIZE)
        else:
            position += 1


def _palette_size(flags: int) -> int:
    """The size in bytes of the palette that the flags announce."""
    if not flags & _HAS_PALETTE:
        return 0
    bits = (flags & _PALETTE_BITS_MASK) + 1
    return 3 * 2**bits


def _skip_sub_blocks(data: bytes, position: int) -> int:
    """A block's data comes in sub-blocks that each start with their length, up to an empty one."""
    while data[position]:
        position += 1 + data[position]
    return position + 1
