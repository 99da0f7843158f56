"""Decoding PNG, by libpng, which expands palettes, low depths and `tRNS` and keeps all 16 bits."""

import re
import struct
import zlib
from contextlib import suppress
from typing import cast

import imagecodecs

from iqa_cli.errors import InputError
from iqa_cli.images import exif
from iqa_cli.images.formats.png_colour import COLOUR_CHUNKS, decompress, read_colour_label
from iqa_cli.images.refusals import damaged_file, several_images, truncated_file
from iqa_cli.images.stored import Header, Samples, Stored

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_CHANNELS_BY_COLOUR_TYPE = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_EXIF_KEYWORD = re.compile(rb"Raw profile type (?:exif|APP1)\0")

# Decompressing ahead of libpng needs twice the memory, which matters in larger images.
_LARGEST_DECOMPRESSED = 2**27
_HIGHEST_COMPRESSION_RATIO = 20

_CHUNK_HEADER_SIZE = 8  # The length and the type.
_CHECKSUM_SIZE = 4

_LAYOUT_CHUNKS = (b"IHDR", b"PLTE", b"tRNS")
_CHECKED_CHUNKS = (b"IDAT", b"eXIf", *_LAYOUT_CHUNKS)

Chunks = list[tuple[bytes, memoryview]]


def read_header(data: bytes) -> Header:
    """Walk the chunks, which also shows whether the file is complete."""
    if not data.startswith(_SIGNATURE[: len(data)]):
        raise InputError("the PNG data is damaged, as by a transfer in text mode", "copy it again as binary")
    chunks, has_end = _read_chunks(data)
    if _is_animated(chunks, has_end):
        raise several_images("frames")
    if not chunks or chunks[0][0] != b"IHDR":
        raise ValueError("it does not start with IHDR")
    _, ihdr = chunks[0]
    width, height = struct.unpack_from(">II", ihdr)
    metadata = {kind: bytes(body) for kind, body in chunks if kind in (b"eXIf", *COLOUR_CHUNKS)}
    exif_data = metadata.get(b"eXIf") or _exif_in_text(chunks)

    def decode() -> Stored:
        samples = _decode_samples(data, ihdr, chunks) if has_end else _decode_unfinished(chunks)
        return Stored(samples, profile=read_colour_label(metadata), orientation=exif.orientation(exif_data))

    return Header(width, height, decode, exif_data)


def _read_chunks(data: bytes) -> tuple[Chunks, bool]:
    """Each chunk's type and content, and whether the end marker follows them.

    Those that bear on the picture are checked, for libpng skips some if damaged. A damaged colour label is given as
    empty, since it matters only if labels are used.
    """
    view = memoryview(data)
    chunks: Chunks = []
    start = len(_SIGNATURE)
    while True:
        body_start = start + _CHUNK_HEADER_SIZE
        length = int.from_bytes(view[start : start + 4])
        kind = data[start + 4 : body_start]
        body_end = body_start + length
        end = body_end + _CHECKSUM_SIZE
        if kind == b"IEND":
            return chunks, end <= len(data)
        body = view[body_start:body_end]
        if end > len(data) or not any(view[start:body_start]):  # The data stops, or only padding follows.
            if kind == b"IDAT":
                chunks.append((kind, body))
            elif kind in _CHECKED_CHUNKS or all(earlier != b"IDAT" for earlier, _ in chunks):
                raise truncated_file()
            return chunks, False
        if not kind.isalpha():
            raise ValueError("a chunk has no name")
        if kind in _CHECKED_CHUNKS and _checksum(kind, body) != view[body_end:end]:
            raise damaged_file(f"wrong checksum in {kind.decode()}")
        if kind in COLOUR_CHUNKS and _checksum(kind, body) != view[body_end:end]:
            body = body[:0]
        chunks.append((kind, body))
        start = end


def _is_animated(chunks: Chunks, has_end: bool) -> bool:
    """A file with no end marker may have lost its later frames, so there the announcement of an animation is enough."""
    return any(kind == b"fdAT" or (kind == b"acTL" and not has_end) for kind, _ in chunks)


def _checksum(kind: bytes, body: bytes | bytearray | memoryview) -> bytes:
    return imagecodecs.deflate_crc32(cast(bytes, body), zlib.crc32(kind)).to_bytes(_CHECKSUM_SIZE)


def _decode_samples(data: bytes, ihdr: memoryview, chunks: Chunks) -> Samples:
    """libpng spends most of its time in zlib, so where it pays, libdeflate does that part first."""
    width, height, bit_depth, colour_type, interlaced = struct.unpack(">IIBBxxB", ihdr)
    bits_per_row = width * bit_depth * _CHANNELS_BY_COLOUR_TYPE[colour_type]
    size = height * (1 + (bits_per_row + 7) // 8)  # Each row starts with a byte that names its filter.
    if not interlaced and size <= min(_LARGEST_DECOMPRESSED, _HIGHEST_COMPRESSION_RATIO * len(data)):
        with suppress(imagecodecs.DeflateError):  # libpng tolerates more, and explains better.
            data = _without_compression(chunks, size)
    return imagecodecs.png_decode(data)


def _decode_unfinished(chunks: Chunks) -> Samples:
    """Decode a file with no end marker. Its compressed rows end in a checksum, which shows that all are there."""
    rows = _compressed_rows(chunks)
    stream = zlib.decompressobj()
    stream.decompress(rows, _LARGEST_DECOMPRESSED)
    while not stream.eof:
        if not stream.decompress(stream.unconsumed_tail, _LARGEST_DECOMPRESSED) and not stream.eof:
            raise truncated_file()
    return imagecodecs.png_decode(_assemble(chunks, rows))


def _without_compression(chunks: Chunks, size: int) -> bytes:
    """The same PNG with its rows, of so many bytes, stored without compression."""
    rows = imagecodecs.deflate_decode(_compressed_rows(chunks), out=size)
    rows = imagecodecs.deflate_encode(rows, level=0)
    return _assemble(chunks, rows)


def _compressed_rows(chunks: Chunks) -> bytes:
    return b"".join(body for kind, body in chunks if kind == b"IDAT")


def _assemble(chunks: Chunks, rows: bytes | bytearray) -> bytes:
    """A PNG file of these compressed rows, and of the chunks that say how they are laid out."""
    layout = [(kind, bytes(body)) for kind, body in chunks if kind in _LAYOUT_CHUNKS]
    parts: list[bytes | bytearray] = [_SIGNATURE]
    for kind, body in (*layout, (b"IDAT", rows), (b"IEND", b"")):
        parts += [len(body).to_bytes(4), kind, body, _checksum(kind, body)]
    return b"".join(parts)


def _exif_in_text(chunks: Chunks) -> bytes:
    """EXIF data from before `eXIf` existed, which is a text of a name, a length and hexadecimal digits."""
    for kind, body in chunks:
        if kind not in (b"tEXt", b"zTXt"):
            continue
        keyword = _EXIF_KEYWORD.match(body)
        if keyword:
            text = bytes(body[keyword.end() :])
            try:
                if kind == b"zTXt":
                    text = decompress(text[1:])
                _name, _length, digits = text.split(maxsplit=2)
                return bytes.fromhex(digits.decode())
            except (zlib.error, ValueError):
                return b""
    return b""
