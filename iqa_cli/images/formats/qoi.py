"""QOI, by its reference decoder."""

import struct

import imagecodecs

from iqa_cli.images.refusals import Truncated
from iqa_cli.images.stored import Header, Stored

_END = bytes(7) + b"\x01"


def read_header(data: bytes) -> Header:
    """Read the size. The decoder would repeat the last pixel of a short file, so the end marker is checked here."""
    if not data.endswith(_END):
        raise Truncated
    width, height = struct.unpack_from(">II", data, 4)
    return Header(width, height, lambda: Stored(imagecodecs.qoi_decode(data)))
