"""A quantizer's result as the small PNG file that a program such as pngquant would write.

Pillow does not write it, since it filters the rows of 16 colours or fewer, which can make the file a tenth larger.
"""

import struct
import zlib

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images.writing import encode_png

MOST_ENTRIES = 256

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_INDEXED = 3  # PNG's colour type
_STRONGEST = 9  # zlib's level


def palette_png(samples: Array) -> bytes | None:
    """An indexed PNG of the least bit depth, with no metadata; None if no palette can hold the samples.

    Each opacity of a colour takes an entry, and all clear pixels share one.
    """
    if samples.dtype != np.uint8:
        if (samples % 257).any():
            return None
        samples = (samples // 257).astype(np.uint8)
    keys = _as_rgba(samples).view("<u4")[..., 0]  # Alpha is the high byte, so opaque entries come last, past tRNS.
    used = np.unique(keys)
    if len(used) > MOST_ENTRIES:
        return None
    entries = used.view(np.uint8).reshape(-1, 4)
    depth = next(bits for bits in (1, 2, 4, 8) if len(entries) <= 2**bits)
    height, width = keys.shape
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, depth, _INDEXED, 0, 0, 0),
        b"PLTE": entries[:, :3].tobytes(),
        b"tRNS": entries[:, 3].tobytes().rstrip(b"\xff"),
        b"IDAT": zlib.compress(_scanlines(used.searchsorted(keys).astype(np.uint8), depth), level=_STRONGEST),
    }
    return _SIGNATURE + b"".join(_chunk(name, data) for name, data in chunks.items() if data) + _chunk(b"IEND", b"")


def plain_png(samples: Array) -> bytes:
    """A PNG with no palette, compressed as strongly."""
    return encode_png(samples, _STRONGEST)


def _as_rgba(samples: Array) -> Array:
    planes = np.atleast_3d(samples)
    has_alpha = planes.shape[2] in (2, 4)
    rgba = np.full((*planes.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = planes[..., :-1] if has_alpha else planes
    if has_alpha:
        rgba[..., 3] = planes[..., -1]
        rgba[rgba[..., 3] == 0] = 0
    return rgba


def _scanlines(indices: Array, depth: int) -> bytes:
    """The rows at so many bits a pixel, each after the 0 that stands for no filter."""
    bits = np.unpackbits(indices[..., None], axis=2)[..., -depth:]
    rows = np.packbits(bits.reshape(len(indices), -1), axis=1)
    return np.pad(rows, ((0, 0), (1, 0))).tobytes()


def _chunk(name: bytes, data: bytes) -> bytes:
    return len(data).to_bytes(4) + name + data + zlib.crc32(name + data).to_bytes(4)
