"""Decoding PNG. Palettes, low depths and `tRNS` are expanded, and all 16 bits are kept.

Plain files take the quick way of `png_plain.py`, and libpng reads the rest.
"""

import re
import struct
import zlib
from collections.abc import Callable
from contextlib import suppress

import imagecodecs

from iqa_cli.errors import InputError
from iqa_cli.images import exif
from iqa_cli.images.formats.png_chunks import (
    SIGNATURE,
    Chunks,
    Layout,
    assemble,
    compressed_rows,
    read_chunks,
    read_layout,
)
from iqa_cli.images.formats.png_colour import COLOUR_CHUNKS, decompress, read_colour_label
from iqa_cli.images.formats.png_plain import decode_plain
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import Header, Samples, Stored
from iqa_cli.kernels.png import native

_EXIF_KEYWORD = re.compile(rb"Raw profile type (?:exif|APP1)\0")

# Decompressing ahead of libpng needs twice the memory, which matters in larger images.
_LARGEST_DECOMPRESSED = 2**27
_HIGHEST_COMPRESSION_RATIO = 20


def read_header(data: bytes) -> Header:
    """Walk the chunks, which also shows whether the file is complete."""
    if not data.startswith(SIGNATURE[: len(data)]):
        raise InputError("the PNG data is damaged, as by a transfer in text mode", "copy it again as binary")
    chunks, has_end = read_chunks(data)
    if _is_animated(chunks, has_end):
        raise several_images("frames")
    if not chunks or chunks[0][0] != b"IHDR":
        raise ValueError("it does not start with IHDR")
    _, ihdr = chunks[0]
    width, height = struct.unpack_from(">II", ihdr)
    metadata = {kind: bytes(body) for kind, body in chunks if kind in (b"eXIf", *COLOUR_CHUNKS)}
    exif_data = metadata.get(b"eXIf") or _exif_in_text(chunks)

    def decode() -> Stored:
        samples = _decode_samples(data, read_layout(ihdr), chunks) if has_end else _decode_unfinished(chunks)
        return Stored(samples, profile=read_colour_label(metadata), orientation=exif.orientation(exif_data))

    return Header(width, height, decode, exif_data)


def _is_animated(chunks: Chunks, has_end: bool) -> bool:
    """A file with no end marker may have lost its later frames, so there the announcement of an animation is enough."""
    return any(kind == b"fdAT" or (kind == b"acTL" and not has_end) for kind, _ in chunks)


def _decode_samples(data: bytes, layout: Layout, chunks: Chunks) -> Samples:
    samples = decode_plain(layout, chunks, native) if native else None
    return _decode_by_libpng(data, layout, chunks) if samples is None else samples


def _decode_by_libpng(data: bytes, layout: Layout, chunks: Chunks) -> Samples:
    """libpng spends most of its time in zlib, so where it pays, libdeflate does that part first."""
    size = layout.height * layout.line_size
    if not layout.interlacing and size <= min(_LARGEST_DECOMPRESSED, _HIGHEST_COMPRESSION_RATIO * len(data)):
        with suppress(imagecodecs.DeflateError):  # libpng tolerates more.
            data = _without_compression(chunks, size)
    return call_libpng(imagecodecs.png_decode, data)


def call_libpng(decode: Callable[[bytes], Samples], data: bytes) -> Samples:
    """Decode with `png_decode` or `apng_decode` of imagecodecs."""
    try:
        return decode(data)
    except (imagecodecs.PngError, imagecodecs.ApngError, UnicodeDecodeError):
        # imagecodecs reads libpng's message after it has gone from the stack, so it may be any bytes at all.
        raise ValueError("libpng finds its header, chunks or rows invalid") from None


def _decode_unfinished(chunks: Chunks) -> Samples:
    """Decode a file with no end marker. Its compressed rows end in a checksum, which shows that all are there."""
    rows = compressed_rows(chunks)
    stream = zlib.decompressobj()
    stream.decompress(rows, _LARGEST_DECOMPRESSED)
    while not stream.eof:
        if not stream.decompress(stream.unconsumed_tail, _LARGEST_DECOMPRESSED) and not stream.eof:
            raise truncated_file()
    return call_libpng(imagecodecs.png_decode, assemble(chunks, rows))


def _without_compression(chunks: Chunks, size: int) -> bytes:
    """The same PNG with its rows, of so many bytes, stored without compression."""
    rows = imagecodecs.deflate_decode(compressed_rows(chunks), out=size)
    rows = imagecodecs.deflate_encode(rows, level=0)
    return assemble(chunks, rows)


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
