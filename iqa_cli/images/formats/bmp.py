"""BMP. Pillow is not used: it misreads short gray palettes and refuses most bit masks."""

import struct
from typing import NamedTuple

import numpy as np

from iqa_cli.images.refusals import Refusal, Truncated
from iqa_cli.images.stored import Header, Samples, Stored

_PLAIN, _RUNS_8, _RUNS_4, _MASKS, _MASKS_WITH_ALPHA = 0, 1, 2, 3, 6
_DEPTHS = {
    _PLAIN: (1, 2, 4, 8, 16, 24, 32),
    _RUNS_8: (8,),
    _RUNS_4: (4,),
    _MASKS: (16, 32),
    _MASKS_WITH_ALPHA: (16, 32),
}
_END_OF_ROW, _END_OF_IMAGE, _JUMP = 0, 1, 2
_OLDEST = 12  # The size of the first version of the info header.


class _Info(NamedTuple):
    """The info header. Rows run upwards unless the height is negative."""

    size: int
    width: int
    height: int
    bits: int
    compression: int = _PLAIN
    colours: int = 0


def read_header(data: bytes) -> Header:
    """Read a BMP file, or a DIB, which is the same without the first 14 bytes."""
    has_file_header = data.startswith(b"BM")
    dib = memoryview(data)[14 if has_file_header else 0 :]
    info = _Info(*struct.unpack_from("<IHH2xH" if dib[0] == _OLDEST else "<Iii2xHI12xI", dib))
    if info.bits not in _DEPTHS.get(info.compression, ()):
        raise Refusal(f"BMP of {info.bits} bits with compression {info.compression} is not supported; export it as PNG")
    masks, entry = _masks(info, dib), 3 if info.size == _OLDEST else 4
    table = max(info.size, 40 + 4 * len(masks)) if info.compression >= _MASKS else info.size
    table_end = table + entry * (info.colours or (2**info.bits if info.bits <= 8 else 0))
    start = int.from_bytes(data[10:14], "little") - 14 if has_file_header else 0
    start = start if start > table else table_end

    def decode() -> Stored:
        if info.bits > 8:
            stored = _direct(_rows(info, dib[start:]), info, masks)
        else:
            palette = np.frombuffer(dib[table : min(start, table_end)], np.uint8)
            stored = _looked_up(
                _indices(info, dib[start:]), palette[: palette.size // entry * entry].reshape(-1, entry)
            )
        return stored._replace(profile=_profile(info, dib), orientation=4 if info.height > 0 else 1)

    return Header(info.width, abs(info.height), decode)


def _masks(info: _Info, dib: memoryview) -> tuple[int, ...]:
    """The bits of a pixel that hold red, green, blue and perhaps alpha; nothing for plain bytes."""
    if info.compression < _MASKS:
        return (0x7C00, 0x03E0, 0x001F) if info.bits == 16 else ()
    return struct.unpack_from("<4I" if info.size >= 56 or info.compression == _MASKS_WITH_ALPHA else "<3I", dib, 40)


def _rows(info: _Info, body: memoryview) -> Samples:
    """The bytes of each row, without the padding, which the last row may lack."""
    height, used = abs(info.height), (info.width * info.bits + 7) // 8
    stride = used + -used % 4
    if len(body) < stride * (height - 1) + used:
        raise Truncated
    return np.ndarray((height, used), np.uint8, body, strides=(stride, 1))


def _direct(rows: Samples, info: _Info, masks: tuple[int, ...]) -> Stored:
    """Scale each channel by its own depth. As in browsers, alpha that is zero throughout is taken as unused."""
    if not masks:
        return Stored(rows.reshape(len(rows), info.width, -1)[..., 2::-1])
    words = rows.view(f"<u{info.bits // 8}")
    if not all(masks[:3]):
        raise ValueError("a colour has no bits")
    if len(masks) == 4 and not (words & masks[3]).any():
        masks = masks[:3]
    units = [mask & -mask for mask in masks]
    if all(mask == 255 * unit for mask, unit in zip(masks, units, strict=True)):
        return Stored(np.dstack([(words // unit).astype(np.uint8) for unit in units]))
    return Stored(np.dstack([np.divide(words & mask, mask, dtype=np.float32) for mask in masks]), white=1)


def _looked_up(indices: Samples, palette: Samples) -> Stored:
    if indices.max() >= len(palette):
        raise ValueError("a pixel is not in the palette")
    is_gray = (palette[:, :3] == palette[:, :1]).all()
    return Stored((palette[:, 0] if is_gray else palette[:, 2::-1]).take(indices, axis=0))


def _indices(info: _Info, body: memoryview) -> Samples:
    if info.compression == _PLAIN:
        return _unpacked(_rows(info, body), info.bits)[:, : info.width]
    try:
        return _from_runs(info, body)
    except IndexError:
        raise Truncated from None


def _unpacked(packed: Samples, bits: int) -> Samples:
    """Split each byte along the last axis into numbers of so many bits."""
    shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
    return packed if bits == 8 else (packed[..., None] >> shifts & 2**bits - 1).reshape(*packed.shape[:-1], -1)


def _from_runs(info: _Info, body: memoryview) -> Samples:
    """Each pair of bytes is a count and a value or, where the count is zero, a command. Skipped pixels are index 0."""
    indices = np.zeros((abs(info.height), info.width), np.uint8)
    at = x = y = 0
    while y < len(indices):
        count, code, at = body[at], body[at + 1], at + 2
        if count:
            run = bytes([code]) * count
        elif code == _END_OF_IMAGE:
            break
        elif code in (_END_OF_ROW, _JUMP):
            x, y, at = (x + body[at], y + body[at + 1], at + 2) if code == _JUMP else (0, y + 1, at)
            continue
        else:
            count, size = code, (code * info.bits + 15) // 16 * 2
            run, at = bytes(body[at : at + size]).ljust(size), at + size
        part = indices[y, x : x + count]
        part[:] = _unpacked(np.frombuffer(run, np.uint8), info.bits)[: part.size]
        x += count
    return indices


def _profile(info: _Info, dib: memoryview) -> bytes | None:
    """The ICC profile that a version 5 header may point to."""
    if info.size < 124 or bytes(dib[56:60]) != b"DEBM":
        return None
    start, size = struct.unpack_from("<II", dib, 112)
    if start + size > len(dib):
        raise Truncated
    return bytes(dib[start : start + size])
