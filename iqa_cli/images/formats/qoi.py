"""Decoding QOI, by its reference decoder."""

import struct

import imagecodecs

from iqa_cli.images.refusals import truncated_file
from iqa_cli.images.stored import Header, Stored

_HEADER_SIZE = 14
_DIMENSIONS_OFFSET = 4
_END_MARKER = bytes(7) + b"\x01"
_LONGEST_RUN = 62  # No byte stands for more pixels.


def read_header(data: bytes) -> Header:
    """Read the size. The decoder would repeat the last pixel of a short file, so the end marker is checked here."""
    end = data.rfind(_END_MARKER, _HEADER_SIZE)
    if end < 0:
        raise truncated_file()
    width, height = struct.unpack_from(">II", data, _DIMENSIONS_OFFSET)
    if width * height > _LONGEST_RUN * end:
        raise truncated_file()
    return Header(width, height, lambda: Stored(imagecodecs.qoi_decode(data[: end + len(_END_MARKER)])))
