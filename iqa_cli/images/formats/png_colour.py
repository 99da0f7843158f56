"""The colour label of a PNG file, which may stand in any of five chunks."""

import struct
import zlib
from collections.abc import Mapping, Sequence

from iqa_cli.images.colour.code_points import CodePoints, from_code_points
from iqa_cli.images.colour.space import (
    DAMAGED_PROFILE,
    SRGB,
    SRGB_PRIMARIES,
    ColourSpace,
    Curve,
    Primaries,
    from_parts,
    hdr,
    unusable,
)

COLOUR_CHUNKS = (b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM")
"""In the order of their rank."""

_UNIT = 100_000  # Of `gAMA` and `cHRM`.
_LARGEST_METADATA = 2**26
_PQ_PROFILE_NAME = b"ITUR_2100_PQ_FULL"  # Before `cICP`, this name declared HDR, whatever the profile held.


def read_colour_label(chunks: Mapping[bytes, bytes]) -> bytes | ColourSpace | None:
    """The label of the highest rank, from the chunks' contents by their types."""
    if b"cICP" in chunks:
        return _read_code_points(chunks[b"cICP"])
    if b"iCCP" in chunks:
        return _read_profile(chunks[b"iCCP"])
    if b"sRGB" in chunks or not chunks:
        return None
    gamma, chromaticities = chunks.get(b"gAMA", b""), chunks.get(b"cHRM", b"")
    exponent = int.from_bytes(gamma) / _UNIT if len(gamma) == 4 else 0
    numbers = struct.unpack(">8I", chromaticities) if len(chromaticities) == 32 else ()
    return from_gamma(exponent, [number / _UNIT for number in numbers])


def from_gamma(exponent: float, chromaticities: Sequence[float]) -> ColourSpace | None:
    """The hint that `gAMA` and `cHRM` give. Many programs write them wrongly or drop them, so they are not applied.

    Args:
        exponent: From light to stored values, such as 0.45455; 0 if there is none.
        chromaticities: x and y of white, red, green and blue; empty if there are none.
    """
    curve: Curve = 1 / exponent if exponent else "sRGB"
    primaries = SRGB_PRIMARIES
    if len(chromaticities) == 8:
        primaries = Primaries(*zip(chromaticities[::2], chromaticities[1::2], strict=True))
    space = from_parts(primaries, curve)
    return None if space == SRGB else space._replace(is_hint=True)


def _read_code_points(chunk: bytes) -> ColourSpace:
    if len(chunk) != 4:
        return unusable("its colour label (cICP) is damaged")
    primaries, transfer, _matrix, is_full_range = chunk
    return from_code_points(CodePoints(primaries, transfer), narrow_range=not is_full_range)


def _read_profile(chunk: bytes) -> bytes | ColourSpace:
    name, _, rest = chunk.partition(b"\0")
    if name == _PQ_PROFILE_NAME:
        return hdr("PQ")
    try:
        return decompress(rest[1:]) or DAMAGED_PROFILE  # The first byte names the compression method.
    except zlib.error:
        return DAMAGED_PROFILE


def decompress(metadata: bytes) -> bytes:
    return zlib.decompressobj().decompress(metadata, _LARGEST_METADATA)
