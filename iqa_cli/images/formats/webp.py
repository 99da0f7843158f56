"""Decoding WebP, by libwebp."""

from collections.abc import Iterator

import imagecodecs

from iqa_cli.images import exif
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import Header, Stored

_FILE_HEADER_SIZE = 12  # "RIFF", a size and "WEBP".
_CHUNK_HEADER_SIZE = 8  # A type and a size.

# A lossless or lossy image gives its width and its height in 14 bits each.
_SIDE_BITS = 14
_SIDE_MASK = 2**_SIDE_BITS - 1


def read_header(data: bytes) -> Header:
    """Walk the chunks of the RIFF container."""
    chunks = list(_read_chunks(data))
    kinds = [kind for kind, _ in chunks]
    if kinds.count(b"ANMF") > 1:
        raise several_images("frames")
    width, height = _read_size(*chunks[0])
    metadata = {kind: bytes(body) for kind, body in chunks if kind in (b"EXIF", b"ICCP")}
    exif_data = metadata.get(b"EXIF", b"")

    def decode() -> Stored:
        samples = imagecodecs.webp_decode(data)
        return Stored(samples, profile=metadata.get(b"ICCP"), orientation=exif.orientation(exif_data))

    return Header(width, height, decode, exif_data)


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
