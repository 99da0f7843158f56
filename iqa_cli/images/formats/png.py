"""PNG, by libpng, which expands palettes, low depths and `tRNS` and keeps all 16 bits."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import cast

import imagecodecs

from iqa_cli.images import exif
from iqa_cli.images.refusals import Refusal, Several, Truncated
from iqa_cli.images.stored import CodePoints, Header, Samples, Stored

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # By colour type.
_EXIF_TEXT = re.compile(rb"Raw profile type (?:exif|APP1)\0")
_LARGEST_METADATA = 2**26
_LARGEST_UNPACKED = 2**27  # Unpacking first needs twice the memory, which matters in larger images.

_FOR_PIXELS = (b"IHDR", b"PLTE", b"tRNS")
_FOR_MEANING = (b"iCCP", b"cICP", b"eXIf")

Chunks = list[tuple[bytes, memoryview]]


def read_header(data: bytes) -> Header:
    """Walk the chunks, which also shows whether the file is whole."""
    if not data.startswith(_SIGNATURE[: len(data)]):
        raise Refusal("the PNG data is damaged, as by a transfer in text mode; copy it again as binary")
    chunks = list(_chunks(data))
    if any(kind == b"fdAT" for kind, _ in chunks):
        raise Several("frames")
    found = {kind: bytes(body) for kind, body in chunks if kind in _FOR_MEANING}
    if not chunks or chunks[0][0] != b"IHDR":
        raise ValueError("it does not start with IHDR")
    width, height = struct.unpack_from(">II", chunks[0][1])
    tags = found.get(b"eXIf") or _exif_in_text(chunks)

    def decode() -> Stored:
        return Stored(_samples(data, chunks), profile=_profile(found), orientation=exif.orientation(tags))

    return Header(width, height, decode, tags)


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Each chunk's type and content. Those that bear on the picture are checked, for libpng skips some if damaged."""
    view, start = memoryview(data), len(_SIGNATURE)
    while (kind := data[start + 4 : start + 8]) != b"IEND":
        end = start + 8 + int.from_bytes(view[start : start + 4])
        if end + 4 > len(data):
            raise Truncated
        body = view[start + 8 : end]
        if not kind.isalpha():
            raise ValueError("a chunk has no name")
        if kind in (b"IDAT", *_FOR_PIXELS, *_FOR_MEANING) and _checksum(kind, body) != view[end : end + 4]:
            raise ValueError(f"wrong checksum in {kind.decode()}")
        yield kind, body
        start = end + 4


def _checksum(kind: bytes, body: bytes | bytearray | memoryview) -> bytes:
    return imagecodecs.deflate_crc32(cast(bytes, body), zlib.crc32(kind)).to_bytes(4)


def _samples(data: bytes, chunks: Chunks) -> Samples:
    """Decode. libpng spends most of its time in zlib, so where it pays, libdeflate does that part first."""
    width, height, depth, colour, interlaced = struct.unpack(">IIBBxxB", chunks[0][1])
    size = height * (1 + (width * depth * _CHANNELS[colour] + 7) // 8)
    if not interlaced and size <= min(_LARGEST_UNPACKED, 20 * len(data)):
        with suppress(imagecodecs.DeflateError):  # libpng forgives more, and explains better.
            data = _uncompressed(chunks, size)
    return imagecodecs.png_decode(data)


def _uncompressed(chunks: Chunks, size: int) -> bytes:
    """The same PNG with its rows, of so many bytes, stored without compression."""
    rows = imagecodecs.deflate_decode(b"".join(body for kind, body in chunks if kind == b"IDAT"), out=size)
    rows = imagecodecs.deflate_encode(rows, level=0)
    kept = [(kind, bytes(body)) for kind, body in chunks if kind in _FOR_PIXELS]
    parts: list[bytes | bytearray] = [_SIGNATURE]
    for kind, body in (*kept, (b"IDAT", rows), (b"IEND", b"")):
        parts += [len(body).to_bytes(4), kind, body, _checksum(kind, body)]
    return b"".join(parts)


def _profile(found: dict[bytes, bytes]) -> bytes | CodePoints | None:
    if b"cICP" in found:
        return CodePoints(*found[b"cICP"][:2])
    if b"iCCP" not in found:
        return None
    compressed = found[b"iCCP"].partition(b"\0")[2][1:]
    try:
        return _inflate(compressed)
    except zlib.error:
        return compressed  # It is refused as a damaged profile, unless profiles are ignored.


def _exif_in_text(chunks: Chunks) -> bytes:
    """EXIF data from before `eXIf` existed: a text of a name, a length and hexadecimal digits."""
    for kind, body in chunks:
        if kind in (b"tEXt", b"zTXt") and (keyword := _EXIF_TEXT.match(body)):
            text = bytes(body[keyword.end() :])
            with suppress(zlib.error, ValueError, IndexError):
                return bytes.fromhex((text if kind == b"tEXt" else _inflate(text[1:])).split(maxsplit=2)[2].decode())
            break
    return b""


def _inflate(compressed: bytes) -> bytes:
    return zlib.decompressobj().decompress(compressed, _LARGEST_METADATA)
