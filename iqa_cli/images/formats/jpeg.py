"""JPEG, by libjpeg-turbo. The decoder fills in missing data without a word, so wholeness is checked here."""

import re
import struct
from collections.abc import Iterator

import imagecodecs
import numpy as np

from iqa_cli.images import exif
from iqa_cli.images.refusals import Several, Truncated
from iqa_cli.images.stored import Header, Samples, Stored

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")  # Any that has a length, or the end of the image.
_FRAME_MARKERS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_END, _APP1, _APP2 = 0xD9, 0xE1, 0xE2
_MULTI_FRAME_TYPES = {0x020001, 0x020002, 0x020003}  # The views of a panorama, a stereo pair or a turn.

Segments = list[tuple[int, int, bytes]]


def read_header(data: bytes) -> Header:
    """Walk the segments of the first image. What follows it is a preview, a depth map, a gain map or a video."""
    segments = list(_segments(data))
    frames = [body for marker, _, body in segments if marker in _FRAME_MARKERS]
    if not frames:
        raise ValueError("it has no frame header")
    bits, height, width, channels = struct.unpack_from(">BHHB", frames[0])
    if any(_count_views(index) > 1 for index in _payloads(segments, _APP2, b"MPF\0")):
        raise Several("frames")
    tags = next(iter(_payloads(segments, _APP1, b"Exif\0\0")), b"")
    profile = b"".join(part[2:] for part in sorted(_payloads(segments, _APP2, b"ICC_PROFILE\0")))

    def decode() -> Stored:
        samples = _decode_whole(data, segments[-1][1], bits)
        inks = channels == 4  # They are stored inverted, as Photoshop began to and every reader expects.
        return Stored(samples, 2**bits - 1, inks, inks, profile=profile, orientation=exif.orientation(tags))

    return Header(width, height, decode, tags)


def _segments(data: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The marker, position and content of each segment, up to and with the end marker."""
    position = 2
    while found := _MARKER.search(data, position):
        marker, start = found[0][1], found.end()
        position = start + int.from_bytes(data[start : start + 2])
        if marker == _END:
            yield marker, found.start(), b""
            return
        yield marker, found.start(), data[start + 2 : position]
    raise Truncated


def _payloads(segments: Segments, wanted: int, prefix: bytes) -> list[bytes]:
    return [body.removeprefix(prefix) for marker, _, body in segments if marker == wanted and body.startswith(prefix)]


def _count_views(index: bytes) -> int:
    """How many images of a multi-picture index are views in their own right."""
    order = "<" if index.startswith(b"II") else ">"
    tag = index.find(struct.pack(order + "HH", 0xB002, 7))  # The list of images, of 16 bytes each.
    if not 0 <= tag <= len(index) - 12:
        return 0
    size, start = struct.unpack_from(order + "II", index, tag + 4)
    entries = range(start, min(start + size, len(index) - 3), 16)
    return sum(struct.unpack_from(order + "I", index, entry)[0] & 0xFFFFFF in _MULTI_FRAME_TYPES for entry in entries)


def _decode_whole(data: bytes, end: int, bits: int) -> Samples:
    """Decode, and refuse a file whose data runs out before its end marker.

    The decoder then paints the rest mid-gray. So where the last pixel is mid-gray, the file is decoded once more with
    filler before the end marker, which changes the picture only if the decoder was still reading.
    """
    samples = imagecodecs.jpeg8_decode(data)
    if np.abs(samples[-1, -1] - (2**bits - 1) / 2).max() > 0.5:
        return samples
    if not np.array_equal(samples, imagecodecs.jpeg8_decode(data[:end] + bytes(range(255)) + data[end:])):
        raise Truncated
    return samples
