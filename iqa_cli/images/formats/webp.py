"""WebP, by libwebp."""

from collections.abc import Iterator

import imagecodecs

from iqa_cli.images import exif
from iqa_cli.images.refusals import Several, Truncated
from iqa_cli.images.stored import Header, Stored


def read_header(data: bytes) -> Header:
    """Walk the chunks of the RIFF container."""
    chunks = list(_chunks(data))
    if sum(kind == b"ANMF" for kind, _ in chunks) > 1:
        raise Several("frames")
    found = {kind: bytes(body) for kind, body in chunks if kind in (b"EXIF", b"ICCP")}
    tags = found.get(b"EXIF", b"")

    def decode() -> Stored:
        return Stored(imagecodecs.webp_decode(data), profile=found.get(b"ICCP"), orientation=exif.orientation(tags))

    return Header(*_size(*chunks[0]), decode, tags)


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    start, end = 12, 8 + _little(data[4:8])
    if end > len(data):
        raise Truncated
    while start + 8 <= end:
        size = _little(data[start + 4 : start + 8])
        yield data[start : start + 4], memoryview(data)[start + 8 : start + 8 + size]
        start += 8 + size + size % 2


def _size(kind: bytes, body: memoryview) -> tuple[int, int]:
    """Width and height from the first chunk, which is the extended header, a lossless image or a lossy one."""
    if kind == b"VP8X":
        return _little(body[4:7]) + 1, _little(body[7:10]) + 1
    if kind == b"VP8L":
        bits = _little(body[1:5])
        return (bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1
    return _little(body[6:8]) & 0x3FFF, _little(body[8:10]) & 0x3FFF


def _little(field: bytes | memoryview) -> int:
    return int.from_bytes(field, "little")
