"""Decoding QOI, by its reference decoder."""

import struct

import imagecodecs
import numpy as np

from iqa_cli.images.refusals import truncated_file
from iqa_cli.images.stored import Header, Samples, Stored

_HEADER_SIZE = 14
_DIMENSIONS_OFFSET = 4
_END_MARKER = bytes(7) + b"\x01"
_LONGEST_RUN = 62  # No byte stands for more pixels.

# Two codes that each give a pixel in full, and differ in every byte.
_RGB_CODE = b"\xfe" * 4
_RGBA_CODE = b"\xff" * 5


def read_header(data: bytes) -> Header:
    """Read the size. The decoder would repeat the last pixel of a short file, so the end is checked here."""
    width, height = struct.unpack_from(">II", data, _DIMENSIONS_OFFSET)
    if width * height > _LONGEST_RUN * len(data):
        raise truncated_file()

    def decode() -> Stored:
        end = data.rfind(_END_MARKER, _HEADER_SIZE)
        if end < 0:
            return Stored(_decode_without_end_marker(data))
        if width * height > _LONGEST_RUN * end:
            raise truncated_file()
        return Stored(imagecodecs.qoi_decode(data[: end + len(_END_MARKER)]))

    return Header(width, height, decode)


def _decode_without_end_marker(data: bytes) -> Samples:
    """Decode with two different endings, which show only if the decoder runs out of the file's own codes."""
    codes = data.rstrip(b"\0")  # Padding would pass for codes.
    first, second = (imagecodecs.qoi_decode(codes + code + _END_MARKER) for code in (_RGB_CODE, _RGBA_CODE))
    if not np.array_equal(first, second):
        raise truncated_file()
    return first
