"""QOI, by its reference decoder."""

import struct

import imagecodecs

from iqa_cli.images.refusals import Truncated
from iqa_cli.images.stored import Header, Stored

_END = bytes(7) + b"\x01"
_LONGEST_RUN = 62  # No byte stands for more pixels.


def read_header(data: bytes) -> Header:
    """Read the size. The decoder would repeat the last pixel of a short file, so the end marker is checked here."""
    end = data.rfind(_END, 14)
    if end < 0:
        raise Truncated
    width, height = struct.unpack_from(">II", data, 4)
    if width * height > _LONGEST_RUN * end:
        raise Truncated
    return Header(width, height, lambda: Stored(imagecodecs.qoi_decode(data[: end + len(_END)])))
