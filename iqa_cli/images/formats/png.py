"""Decoding PNG, by libpng, which expands palettes, low depths and `tRNS` and keeps all 16 bits."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import cast

import imagecodecs

from iqa_cli.errors import InputError
from iqa_cli.images import exif
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import CodePoints, Header, Samples, Stored

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_CHANNELS_BY_COLOUR_TYPE = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_EXIF_KEYWORD = re.compile(rb"Raw profile type (?:exif|APP1)\0")
_LARGEST_METADATA = 2**26

# Decompressing ahead of libpng needs twice the memory, which matters in larger images.
_LARGEST_DECOMPRESSED = 2**27
_HIGHEST_COMPRESSION_RATIO = 20

_CHUNK_HEADER_SIZE = 8  # The length and the type.
_CHECKSUM_SIZE = 4

_LAYOUT_CHUNKS = (b"IHDR", b"PLTE", b"tRNS")
_METADATA_CHUNKS = (b"iCCP", b"cICP", b"eXIf")
_CHECKED_CHUNKS = (b"IDAT", *_LAYOUT_CHUNKS, *_METADATA_CHUNKS)

Chunks = list[tuple[bytes, memoryview]]


def read_header(data: bytes) -> Header:
    """Walk the chunks, which also shows whether the file is complete."""
    if not data.startswith(_SIGNATURE[: len(data)]):
        raise InputError("the PNG data is damaged, as by a transfer in text mode", "copy it again as binary")
    chunks = list(_read_chunks(data))
    if any(kind == b"fdAT" for kind, _ in chunks):
        raise several_images("frames")
    if not chunks or chunks[0][0] != b"IHDR":
        raise ValueError("it does not start with IHDR")
    _, ihdr = chunks[0]
    width, height = struct.unpack_from(">II", ihdr)
    metadata = {kind: bytes(body) for kind, body in chunks if kind in _METADATA_CHUNKS}
    exif_data = metadata.get(b"eXIf") or _exif_in_text(chunks)

    def decode() -> Stored:
        samples = _decode_samples(data, ihdr, chunks)
        return Stored(samples, profile=_read_profile(metadata), orientation=exif.orientation(exif_data))

    return Header(width, height, decode, exif_data)


def _read_chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Each chunk's type and content. Those that bear on the picture are checked, for libpng skips some if damaged."""
    view = memoryview(data)
    start = len(_SIGNATURE)
    while True:
        body_start = start + _CHUNK_HEADER_SIZE
        length = int.from_bytes(view[start : start + 4])
        kind = data[start + 4 : body_start]
        if kind == b"IEND":
            return
        body_end = body_start + length
        end = body_end + _CHECKSUM_SIZE
        if end > len(data):
            raise truncated_file()
        body = view[body_start:body_end]
        if not kind.isalpha():
            raise ValueError("a chunk has no name")
        if kind in _CHECKED_CHUNKS and _checksum(kind, body) != view[body_end:end]:
            raise ValueError(f"wrong checksum in {kind.decode()}")
        yield kind, body
        start = end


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


def _without_compression(chunks: Chunks, size: int) -> bytes:
    """The same PNG with its rows, of so many bytes, stored without compression."""
    rows = imagecodecs.deflate_decode(b"".join(body for kind, body in chunks if kind == b"IDAT"), out=size)
    rows = imagecodecs.deflate_encode(rows, level=0)
    layout = [(kind, bytes(body)) for kind, body in chunks if kind in _LAYOUT_CHUNKS]
    parts: list[bytes | bytearray] = [_SIGNATURE]
    for kind, body in (*layout, (b"IDAT", rows), (b"IEND", b"")):
        parts += [len(body).to_bytes(4), kind, body, _checksum(kind, body)]
    return b"".join(parts)


def _read_profile(metadata: dict[bytes, bytes]) -> bytes | CodePoints | None:
    if b"cICP" in metadata:
        return CodePoints(*metadata[b"cICP"][:2])
    if b"iCCP" not in metadata:
        return None
    _name, _, rest = metadata[b"iCCP"].partition(b"\0")
    compressed = rest[1:]  # The first byte names the compression method.
    try:
        return _decompress(compressed)
    except zlib.error:
        return compressed  # It is refused as a damaged profile, unless profiles are ignored.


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
                    text = _decompress(text[1:])
                _name, _length, digits = text.split(maxsplit=2)
                return bytes.fromhex(digits.decode())
            except (zlib.error, ValueError):
                return b""
    return b""


def _decompress(compressed: bytes) -> bytes:
    return zlib.decompressobj().decompress(compressed, _LARGEST_METADATA)
