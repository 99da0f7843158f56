"""Decoding JPEG, by libjpeg-turbo. It silently fills in missing data, so truncation is checked here."""

import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

import imagecodecs
import numpy as np

from iqa_cli.images import exif
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import Header, Samples, Stored

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")  # Any that has a length, or the end of the image.
_FRAME_MARKERS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # SOF0 to SOF15. DHT, JPG and DAC lie among them.
_END_OF_IMAGE = 0xD9
_APP1 = 0xE1
_APP2 = 0xE2

# The index of the Multi-Picture Format (MPF) is a TIFF directory. One of its tags points to a list of images.
_MPF_IMAGE_LIST_TAG = 0xB002
_MPF_IMAGE_ENTRY_SIZE = 16
_MPF_IMAGE_TYPE_MASK = 0xFFFFFF
_MPF_VIEW_TYPES = {0x020001, 0x020002, 0x020003}  # The views of a panorama, a stereo pair or a multi-angle set.
_TIFF_UNDEFINED_TYPE = 7
_TIFF_ENTRY_SIZE = 12

_FILLER = bytes(range(255))  # Every byte but 0xFF, which would start a marker.


class _Segment(NamedTuple):
    marker: int
    position: int
    body: bytes


def read_header(data: bytes) -> Header:
    """Walk the segments of the first image. What follows it is a preview, a depth map, a gain map or a video."""
    segments = list(_read_segments(data))
    frame_headers = [segment.body for segment in segments if segment.marker in _FRAME_MARKERS]
    if not frame_headers:
        raise ValueError("it has no frame header")
    bit_depth, height, width, channels = struct.unpack_from(">BHHB", frame_headers[0])
    if any(_count_views(index) > 1 for index in _payloads(segments, _APP2, b"MPF\0")):
        raise several_images("frames")
    exif_payloads = _payloads(segments, _APP1, b"Exif\0\0")
    exif_data = exif_payloads[0] if exif_payloads else b""
    profile = _read_profile(segments)

    def decode() -> Stored:
        white = 2**bit_depth - 1
        is_cmyk = channels == 4
        return Stored(
            _decode_samples(data, end_marker=segments[-1].position, white=white),
            white,
            cmyk=is_cmyk,
            inverted=is_cmyk,  # Photoshop began to store inks inverted, and every reader expects it.
            profile=profile,
            orientation=exif.orientation(exif_data),
        )

    return Header(width, height, decode, exif_data)


def _read_segments(data: bytes) -> Iterator[_Segment]:
    """Each segment, up to and including the end marker."""
    position = 2  # After the start marker.
    while match := _MARKER.search(data, position):
        marker = data[match.start() + 1]
        if marker == _END_OF_IMAGE:
            yield _Segment(marker, match.start(), b"")
            return
        start = match.end()
        length = int.from_bytes(data[start : start + 2])  # It counts its own two bytes.
        position = start + length
        yield _Segment(marker, match.start(), data[start + 2 : position])
    raise truncated_file()


def _payloads(segments: list[_Segment], marker: int, prefix: bytes) -> list[bytes]:
    """What follows the prefix in each segment that has this marker and this prefix."""
    bodies = [segment.body for segment in segments if segment.marker == marker]
    return [body.removeprefix(prefix) for body in bodies if body.startswith(prefix)]


def _read_profile(segments: list[_Segment]) -> bytes:
    """The ICC profile comes in parts, which each start with a byte for their number and one for the total."""
    parts = sorted(_payloads(segments, _APP2, b"ICC_PROFILE\0"))
    return b"".join(part[2:] for part in parts)


def _count_views(index: bytes) -> int:
    """How many images of a multi-picture index are views in their own right."""
    byte_order = "<" if index.startswith(b"II") else ">"
    tag_position = index.find(struct.pack(byte_order + "HH", _MPF_IMAGE_LIST_TAG, _TIFF_UNDEFINED_TYPE))
    if not 0 <= tag_position <= len(index) - _TIFF_ENTRY_SIZE:
        return 0
    size, start = struct.unpack_from(byte_order + "4xII", index, tag_position)
    end = min(start + size, len(index) - 3)  # An entry is of use only if its first four bytes are there.
    views = 0
    for entry in range(start, end, _MPF_IMAGE_ENTRY_SIZE):
        (attributes,) = struct.unpack_from(byte_order + "I", index, entry)
        if (attributes & _MPF_IMAGE_TYPE_MASK) in _MPF_VIEW_TYPES:
            views += 1
    return views


def _decode_samples(data: bytes, end_marker: int, white: int) -> Samples:
    """Decode, and refuse a file whose data runs out before its end marker.

    The decoder then paints the rest mid-gray. So where the last pixel is mid-gray, the file is decoded once more with
    filler before the end marker, which changes the picture only if the decoder was still reading.
    """
    samples = imagecodecs.jpeg8_decode(data)
    ends_in_mid_gray = np.abs(samples[-1, -1] - white / 2).max() <= 0.5
    if ends_in_mid_gray:
        with_filler = imagecodecs.jpeg8_decode(data[:end_marker] + _FILLER + data[end_marker:])
        if not np.array_equal(samples, with_filler):
            raise truncated_file()
    return samples
