"""Decoding BMP. Pillow is not used: it misreads short gray palettes and refuses most bit masks."""

import struct
from typing import NamedTuple

import numpy as np

from iqa_cli.images.colour.space import ColourSpace, unusable
from iqa_cli.images.refusals import damaged_file, truncated_file, unsupported_kind
from iqa_cli.images.stored import Header, Samples, Stored

_FILE_HEADER_SIZE = 14
_PIXEL_OFFSET_FIELD = slice(10, 14)

# The versions of the info header are told apart by their sizes.
_CORE_HEADER_SIZE = 12
_V3_HEADER_SIZE = 56  # The first with an alpha mask.
_V5_HEADER_SIZE = 124  # The first with an ICC profile.

# Offsets from the start of the info header.
_MASKS_OFFSET = 40
_COLOUR_SPACE_FIELD = slice(56, 60)
_PROFILE_FIELDS_OFFSET = 112

_EMBEDDED_PROFILE = b"DEBM"  # "MBED", as a little-endian number.

# The compression methods.
_UNCOMPRESSED = 0
_RLE8 = 1
_RLE4 = 2
_BITFIELDS = 3
_ALPHA_BITFIELDS = 6
_BIT_DEPTHS = {
    _UNCOMPRESSED: (1, 2, 4, 8, 16, 24, 32),
    _RLE8: (8,),
    _RLE4: (4,),
    _BITFIELDS: (16, 32),
    _ALPHA_BITFIELDS: (16, 32),
}
_RGB555_MASKS = (0x7C00, 0x03E0, 0x001F)

# The escape codes of run-length encoding.
_END_OF_ROW = 0
_END_OF_IMAGE = 1
_JUMP = 2

_BOTTOM_UP = 4  # As an EXIF orientation.


class _InfoHeader(NamedTuple):
    """The fields of the info header that matter here. Rows run upwards unless the height is negative."""

    size: int
    width: int
    height: int
    bits: int
    compression: int = _UNCOMPRESSED
    palette_length: int = 0

    @property
    def has_masks(self) -> bool:
        return self.compression in (_BITFIELDS, _ALPHA_BITFIELDS)

    @property
    def palette_entry_size(self) -> int:
        return 3 if self.size == _CORE_HEADER_SIZE else 4


def read_header(data: bytes) -> Header:
    """Read a BMP file, or a DIB, which is the same without the file header."""
    dib = memoryview(data)
    declared_start = 0
    if data.startswith(b"BM"):
        dib = dib[_FILE_HEADER_SIZE:]
        declared_start = int.from_bytes(data[_PIXEL_OFFSET_FIELD], "little") - _FILE_HEADER_SIZE
    info = _read_info_header(dib)
    masks = _read_masks(info, dib)
    palette_start, palette_end = _locate_palette(info, masks)
    pixels_start = declared_start if declared_start > palette_start else palette_end

    def decode() -> Stored:
        body = dib[pixels_start:]
        if info.bits > 8:
            stored = _decode_direct_colour(_read_rows(info, body), info, masks)
        else:
            palette = _read_palette(info, dib[palette_start : min(pixels_start, palette_end)])
            stored = _apply_palette(_decode_indices(info, body), palette)
        return stored._replace(profile=_read_profile(info, dib), orientation=_BOTTOM_UP if info.height > 0 else 1)

    return Header(info.width, abs(info.height), decode)


def _read_info_header(dib: memoryview) -> _InfoHeader:
    layout = "<IHH2xH" if dib[0] == _CORE_HEADER_SIZE else "<Iii2xHI12xI"
    info = _InfoHeader(*struct.unpack_from(layout, dib))
    if info.bits not in _BIT_DEPTHS.get(info.compression, ()):
        raise unsupported_kind(f"BMP of {info.bits} bits with compression {info.compression}")
    return info


def _read_masks(info: _InfoHeader, dib: memoryview) -> tuple[int, ...]:
    """The bits of a pixel that hold red, green, blue and perhaps alpha; empty for plain bytes."""
    if not info.has_masks:
        return _RGB555_MASKS if info.bits == 16 else ()
    has_alpha = info.size >= _V3_HEADER_SIZE or info.compression == _ALPHA_BITFIELDS
    return struct.unpack_from("<4I" if has_alpha else "<3I", dib, _MASKS_OFFSET)


def _locate_palette(info: _InfoHeader, masks: tuple[int, ...]) -> tuple[int, int]:
    """Where the palette starts and ends. It follows the header, and the masks if those lie outside the header."""
    start = info.size
    if info.has_masks:
        start = max(start, _MASKS_OFFSET + 4 * len(masks))
    length = info.palette_length
    if length == 0 and info.bits <= 8:
        length = 2**info.bits
    return start, start + info.palette_entry_size * length


def _read_palette(info: _InfoHeader, table: memoryview) -> Samples:
    """One row for each whole entry, starting with blue, green and red."""
    length = len(table) // info.palette_entry_size
    return np.frombuffer(table, np.uint8)[: length * info.palette_entry_size].reshape(-1, info.palette_entry_size)


def _read_rows(info: _InfoHeader, body: memoryview) -> Samples:
    """The bytes of each row, without the padding to a multiple of 4, which the last row may lack."""
    height = abs(info.height)
    row_size = (info.width * info.bits + 7) // 8
    stride = (row_size + 3) // 4 * 4
    if len(body) < stride * (height - 1) + row_size:
        raise truncated_file()
    return np.ndarray((height, row_size), np.uint8, body, strides=(stride, 1))


def _decode_direct_colour(rows: Samples, info: _InfoHeader, masks: tuple[int, ...]) -> Stored:
    """Scale each channel by its own bit depth. As in browsers, alpha that is zero throughout is taken as unused."""
    if not masks:
        return Stored(_bgr_to_rgb(rows.reshape(len(rows), info.width, -1)))
    words = rows.view(f"<u{info.bits // 8}")
    if not all(masks[:3]):
        raise ValueError("a colour has no bits")
    if len(masks) == 4 and not (words & masks[3]).any():
        masks = masks[:3]
    lowest_bits = [mask & -mask for mask in masks]  # In two's complement, this keeps only the lowest set bit.
    channels_are_8_bit = all(mask == 255 * bit for mask, bit in zip(masks, lowest_bits, strict=True))
    if channels_are_8_bit:
        return Stored(np.dstack([(words // bit).astype(np.uint8) for bit in lowest_bits]))
    return Stored(np.dstack([np.divide(words & mask, mask, dtype=np.float32) for mask in masks]), white=1)


def _bgr_to_rgb(colours: Samples) -> Samples:
    """A view of the first three channels in reverse. A fourth is padding."""
    return colours[..., 2::-1]


def _apply_palette(indices: Samples, palette: Samples) -> Stored:
    if indices.max() >= len(palette):
        raise damaged_file("a pixel is not in the palette")
    is_gray = (palette[:, :3] == palette[:, :1]).all()
    colours = palette[:, 0] if is_gray else _bgr_to_rgb(palette)
    return Stored(colours.take(indices, axis=0))


def _decode_indices(info: _InfoHeader, body: memoryview) -> Samples:
    if info.compression == _UNCOMPRESSED:
        return _unpack_bits(_read_rows(info, body), info.bits)[:, : info.width]
    try:
        return _decode_run_lengths(info, body)
    except IndexError:
        raise truncated_file() from None


def _unpack_bits(packed: Samples, bits: int) -> Samples:
    """Split each byte along the last axis into numbers of so many bits."""
    if bits == 8:
        return packed
    shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
    numbers = (packed[..., None] >> shifts) & (2**bits - 1)
    return numbers.reshape(*packed.shape[:-1], -1)


def _decode_run_lengths(info: _InfoHeader, body: memoryview) -> Samples:
    """Each pair of bytes is a count and a value or, where the count is zero, an escape. Skipped pixels are index 0."""
    indices = np.zeros((abs(info.height), info.width), np.uint8)
    position = x = y = 0
    last_row = len(indices) - 1
    while (y, x) < (last_row, info.width):  # Once the last pixel is there, no end code is needed.
        count, code = body[position], body[position + 1]
        position += 2
        if count > 0:
            run = bytes([code]) * count
        elif code == _END_OF_IMAGE:
            break
        elif code == _END_OF_ROW:
            x = 0
            y += 1
            continue
        elif code == _JUMP:
            x += body[position]
            y += body[position + 1]
            position += 2
            continue
        else:  # So many literal pixels follow, padded to whole 16-bit words.
            count = code
            size = (count * info.bits + 15) // 16 * 2
            run = bytes(body[position : position + size])
            if 8 * len(run) < count * info.bits:
                raise truncated_file()
            position += size
        target = indices[y, x : x + count]
        target[:] = _unpack_bits(np.frombuffer(run, np.uint8), info.bits)[: target.size]
        x += count
    return indices


def _read_profile(info: _InfoHeader, dib: memoryview) -> bytes | ColourSpace | None:
    """The ICC profile that a version 5 header may point to."""
    if info.size < _V5_HEADER_SIZE or bytes(dib[_COLOUR_SPACE_FIELD]) != _EMBEDDED_PROFILE:
        return None
    start, size = struct.unpack_from("<II", dib, _PROFILE_FIELDS_OFFSET)
    if start + size > len(dib):
        return unusable("its ICC colour profile is truncated")
    return bytes(dib[start : start + size])
