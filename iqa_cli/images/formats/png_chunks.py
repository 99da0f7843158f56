"""The chunks of a PNG file: reading them, what the first one says, and making a file of them again."""

import struct
import zlib
from typing import NamedTuple, cast

import imagecodecs

from iqa_cli.images.formats.png_colour import COLOUR_CHUNKS
from iqa_cli.images.refusals import damaged_file, truncated_file

SIGNATURE = b"\x89PNG\r\n\x1a\n"

# The colour types. The first two may have alpha.
GRAY, RGB, PALETTE, ALPHA = 0, 2, 3, 4
_CHANNELS_BY_COLOUR_TYPE = {GRAY: 1, RGB: 3, PALETTE: 1, GRAY | ALPHA: 2, RGB | ALPHA: 4}

_CHUNK_HEADER_SIZE = 8  # The length and the type.
_CHECKSUM_SIZE = 4
_PADDING = bytes(_CHUNK_HEADER_SIZE)

_LAYOUT_CHUNKS = (b"IHDR", b"PLTE", b"tRNS")
_CHECKED_CHUNKS = (b"IDAT", b"eXIf", *_LAYOUT_CHUNKS)

Chunks = list[tuple[bytes, memoryview]]


class Layout(NamedTuple):
    """The fields of `IHDR`."""

    width: int
    height: int
    depth: int
    colour_type: int
    compression: int
    filtering: int
    interlacing: int

    @property
    def bits_per_pixel(self) -> int:
        return self.depth * _CHANNELS_BY_COLOUR_TYPE[self.colour_type]

    @property
    def line_size(self) -> int:
        """The bytes of a row that is not interlaced, with the one before it that names its filter."""
        return 1 + (self.width * self.bits_per_pixel + 7) // 8


def read_layout(ihdr: memoryview) -> Layout:
    return Layout._make(struct.unpack(">IIBBBBB", ihdr))


def read_chunks(data: bytes) -> tuple[Chunks, bool]:
    """Each chunk's type and content, and whether the end marker follows them.

    Those that bear on the picture are checked, for libpng skips some if damaged. A damaged colour label is given as
    empty, since it matters only if labels are used.
    """
    view = memoryview(data)
    chunks: Chunks = []
    start = len(SIGNATURE)
    while True:
        body_start = start + _CHUNK_HEADER_SIZE
        length = int.from_bytes(data[start : start + 4])
        kind = data[start + 4 : body_start]
        body_end = body_start + length
        end = body_end + _CHECKSUM_SIZE
        if kind == b"IEND":
            return chunks, end <= len(data)
        body = view[body_start:body_end]
        if end > len(data) or data.startswith(_PADDING, start):  # The data stops, or only padding follows.
            if kind == b"IDAT":
                chunks.append((kind, body))
            elif kind in _CHECKED_CHUNKS or all(earlier != b"IDAT" for earlier, _ in chunks):
                raise truncated_file()
            return chunks, False
        if not kind.isalpha():
            raise ValueError("a chunk has no name")
        if kind in _CHECKED_CHUNKS and _checksum(kind, body) != data[body_end:end]:
            raise damaged_file(f"wrong checksum in {kind.decode()}")
        if kind in COLOUR_CHUNKS and _checksum(kind, body) != data[body_end:end]:
            body = body[:0]
        chunks.append((kind, body))
        start = end


def compressed_rows(chunks: Chunks) -> bytes:
    return b"".join(body for kind, body in chunks if kind == b"IDAT")


def assemble(chunks: Chunks, rows: bytes | bytearray) -> bytes:
    """A PNG file of these compressed rows, and of the chunks that say how they are laid out."""
    layout = [(kind, bytes(body)) for kind, body in chunks if kind in _LAYOUT_CHUNKS]
    parts: list[bytes | bytearray] = [SIGNATURE]
    for kind, body in (*layout, (b"IDAT", rows), (b"IEND", b"")):
        parts += [len(body).to_bytes(4), kind, body, _checksum(kind, body)]
    return b"".join(parts)


def _checksum(kind: bytes, body: bytes | bytearray | memoryview) -> bytes:
    return imagecodecs.deflate_crc32(cast(bytes, body), zlib.crc32(kind)).to_bytes(_CHECKSUM_SIZE)
