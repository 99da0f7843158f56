"""BMP. Pillow reads palettes, run lengths and whole bytes; channels given by bit masks are unpacked here."""

import struct

import numpy as np
from PIL.BmpImagePlugin import BmpImageFile, DibImageFile

from iqa_cli.images.formats.pillow import header_by
from iqa_cli.images.refusals import Truncated
from iqa_cli.images.stored import Header, Samples, Stored

_INFO = 14  # Where the info header starts.
_PLAIN, _MASKS, _MASKS_WITH_ALPHA = 0, 3, 6


def read_header(data: bytes) -> Header:
    """Read the info header, of whichever version."""
    if not data.startswith(b"BM"):
        return header_by(DibImageFile, data)
    masks = _masks(data)
    header = _masked_header(data, masks) if masks else header_by(BmpImageFile, data)
    return header._replace(decode=lambda: header.decode()._replace(profile=_profile(data)))


def _masks(data: bytes) -> tuple[int, ...]:
    """The bits of a pixel that hold red, green, blue and perhaps alpha; nothing if the file has no masks."""
    if data[_INFO] < 40:
        return ()
    bits, compression = struct.unpack_from("<HI", data, _INFO + 14)
    if compression == _PLAIN and bits == 16:
        return 0x7C00, 0x03E0, 0x001F
    if compression not in (_MASKS, _MASKS_WITH_ALPHA) or bits not in (16, 32):
        return ()
    has_alpha = data[_INFO] >= 56 or compression == _MASKS_WITH_ALPHA
    masks = struct.unpack_from("<4I" if has_alpha else "<3I", data, _INFO + 40)
    return masks if masks[-1] else masks[:3]


def _masked_header(data: bytes, masks: tuple[int, ...]) -> Header:
    start, _, width, height, _, bits = struct.unpack_from("<IIiiHH", data, 10)
    stride = (width * bits + 31) // 32 * 4
    if start + stride * abs(height) > len(data):
        raise Truncated

    def decode() -> Stored:
        words = np.ndarray((abs(height), width), f"<u{bits // 8}", data, start, (stride, bits // 8))
        return _unpack(words[::-1] if height > 0 else words, masks)

    return Header(width, abs(height), decode)


def _unpack(words: Samples, masks: tuple[int, ...]) -> Stored:
    """Scale each channel by its own depth. As in browsers, alpha that is zero throughout is taken as unused."""
    if len(masks) == 4 and not (words & masks[3]).any():
        masks = masks[:3]
    units = [mask & -mask for mask in masks]
    if all(mask == 255 * unit for mask, unit in zip(masks, units, strict=True)):
        return Stored(np.dstack([(words // unit).astype(np.uint8) for unit in units]))
    return Stored(np.dstack([np.divide(words & mask, mask, dtype=np.float32) for mask in masks]), white=1)


def _profile(data: bytes) -> bytes | None:
    """The ICC profile that a version 5 header may point to."""
    if data[_INFO] < 124 or data[_INFO + 56 : _INFO + 60] != b"DEBM":
        return None
    start, size = struct.unpack_from("<II", data, _INFO + 112)
    return data[_INFO + start : _INFO + start + size]
