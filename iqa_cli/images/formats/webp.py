"""Decoding WebP, by libwebp."""

from collections.abc import Iterator

import imagecodecs

from iqa_cli.images import exif
from iqa_cli.images.formats.canvas import on_clear_canvas
from iqa_cli.images.refusals import damaged_file, several_images, truncated_file
from iqa_cli.images.stored import Header, Samples, Stored

_FILE_HEADER_SIZE = 12  # "RIFF", a size and "WEBP".
_CHUNK_HEADER_SIZE = 8  # A type and a size.

# A lossless or lossy image gives its width and its height in 14 bits each.
_SIDE_BITS = 14
_SIDE_MASK = 2**_SIDE_BITS - 1

# An animation's frame starts with these fields, and then has the chunks of a still image.
_FRAME_HALF_LEFT_FIELD = slice(0, 3)
_FRAME_HALF_TOP_FIELD = slice(3, 6)
_FRAME_SIZE_FIELDS = slice(6, 12)
_FRAME_HEADER_SIZE = 16

_HAS_ALPHA_FLAGS = b"\x10\0\0\0"  # The extended header is these flags, and then a size in the same form as a frame's.


def read_header(data: bytes) -> Header:
    """Walk the chunks of the RIFF container."""
    chunks = list(_read_chunks(data))
    frames = [body for kind, body in chunks if kind == b"ANMF"]
    if len(frames) > 1:
        raise several_images("frames")
    width, height = _read_size(*chunks[0])
    metadata = {kind: bytes(body) for kind, body in chunks if kind in (b"EXIF", b"ICCP")}
    exif_data = metadata.get(b"EXIF", b"")

    def decode() -> Stored:
        samples = _decode_frame(frames[0], width, height) if frames else imagecodecs.webp_decode(data)
        return Stored(samples, profile=metadata.get(b"ICCP"), orientation=exif.orientation(exif_data))

    return Header(width, height, decode, exif_data)


def _decode_frame(frame: memoryview, width: int, height: int) -> Samples:
    """Decode an animation's only frame as a still image, and place it on the canvas."""
    left = 2 * _little_endian(frame[_FRAME_HALF_LEFT_FIELD])
    top = 2 * _little_endian(frame[_FRAME_HALF_TOP_FIELD])
    extended_header = _HAS_ALPHA_FLAGS + frame[_FRAME_SIZE_FIELDS]
    frame_width, frame_height = _read_size(b"VP8X", memoryview(extended_header))
    if left + frame_width > width or top + frame_height > height:
        raise damaged_file("its frame lies outside its canvas")
    still = _chunk(b"RIFF", b"WEBP" + _chunk(b"VP8X", extended_header) + frame[_FRAME_HEADER_SIZE:])
    return on_clear_canvas(imagecodecs.webp_decode(still, hasalpha=True), left, top, width, height)


def _chunk(kind: bytes, body: bytes) -> bytes:
    return kind + len(body).to_bytes(4, "little") + body


def _read_chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    end = _CHUNK_HEADER_SIZE + _little_endian(data[4:8])  # The whole file is one chunk, which holds the others.
    if end > len(data):
        raise truncated_file()
    start = _FILE_HEADER_SIZE
    while start + _CHUNK_HEADER_SIZE <= end:
        body_start = start + _CHUNK_HEADER_SIZE
        kind = data[start : start + 4]
        size = _little_endian(data[start + 4 : body_start])
        yield kind, memoryview(data)[body_start : body_start + size]
        padding = size % 2
        start = body_start + size + padding


def _read_size(kind: bytes, body: memoryview) -> tuple[int, int]:
    """Width and height from the first chunk, which is the extended header, a lossless image or a lossy one."""
    if kind == b"VP8X":
        width = _little_endian(body[4:7]) + 1
        height = _little_endian(body[7:10]) + 1
    elif kind == b"VP8L":
        both = _little_endian(body[1:5])
        width = (both & _SIDE_MASK) + 1
        height = ((both >> _SIDE_BITS) & _SIDE_MASK) + 1
    else:
        width = _little_endian(body[6:8]) & _SIDE_MASK
        height = _little_endian(body[8:10]) & _SIDE_MASK
    return width, height


def _little_endian(field: bytes | memoryview) -> int:
    return int.from_bytes(field, "little")
