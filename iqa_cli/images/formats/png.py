"""PNG, by libpng, which expands palettes, low depths and `tRNS` and keeps all 16 bits."""

import struct
import zlib
from collections.abc import Iterator

import imagecodecs

from iqa_cli.images import exif
from iqa_cli.images.refusals import Refusal, Several, Truncated
from iqa_cli.images.stored import CodePoints, Header, Stored

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_LARGEST_PROFILE = 2**26

# The chunks besides the image data that bear on the picture. libpng would skip some of them if they were damaged.
_NEEDED = {b"IHDR", b"PLTE", b"tRNS", b"iCCP", b"cICP", b"eXIf"}


def read_header(data: bytes) -> Header:
    """Walk the chunks, which also shows whether the file is whole."""
    if not data.startswith(_SIGNATURE[: len(data)]):
        raise Refusal("the PNG data is damaged, as by a transfer in text mode; copy it again as binary")
    chunks = list(_chunks(data))
    found = {kind: bytes(body) for kind, body in chunks if kind in _NEEDED}
    if any(kind == b"fdAT" for kind, _ in chunks):
        raise Several("frames")
    width, height = struct.unpack_from(">II", found[b"IHDR"])
    tags = found.get(b"eXIf", b"")

    def decode() -> Stored:
        return Stored(imagecodecs.png_decode(data), profile=_profile(found), orientation=exif.orientation(tags))

    return Header(width, height, decode, tags)


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    view, start = memoryview(data), len(_SIGNATURE)
    while (kind := data[start + 4 : start + 8]) != b"IEND":
        end = start + 8 + int.from_bytes(view[start : start + 4])
        if end + 4 > len(data):
            raise Truncated
        if kind in _NEEDED and zlib.crc32(view[start + 4 : end]) != int.from_bytes(view[end : end + 4]):
            raise ValueError(f"wrong checksum in {kind.decode()}")
        yield kind, view[start + 8 : end]
        start = end + 4


def _profile(found: dict[bytes, bytes]) -> bytes | CodePoints | None:
    if b"cICP" in found:
        return CodePoints(*found[b"cICP"][:2])
    if b"iCCP" not in found:
        return None
    compressed = found[b"iCCP"].partition(b"\0")[2][1:]
    try:
        return zlib.decompressobj().decompress(compressed, _LARGEST_PROFILE)
    except zlib.error:
        return compressed  # It is refused as a damaged profile, unless profiles are ignored.
