"""The bit-packed header of a JPEG XL codestream (ISO/IEC 18181-1), of which imagecodecs reports nothing."""

from typing import NamedTuple

from iqa_cli.images.refusals import Refusal, Several, Truncated
from iqa_cli.images.stored import CodePoints

_RATIOS = {1: (1, 1), 2: (12, 10), 3: (4, 3), 4: (3, 2), 5: (16, 9), 6: (5, 4), 7: (2, 1)}
_ALPHA, _RGB, _D65, _CUSTOM, _P3 = 0, 0, 1, 2, 11
_SRGB = CodePoints(1, 13)

# A number of variable length is two bits that pick one of four (offset, bits) codes, and then those bits.
Codes = tuple[tuple[int, int], ...]
_SIDE: Codes = ((1, 9), (1, 13), (1, 18), (1, 30))
_PREVIEW_SIDE: Codes = ((1, 6), (65, 8), (321, 10), (1345, 12))
_PREVIEW_EIGHTHS: Codes = ((16, 0), (32, 0), (1, 5), (33, 9))
_DEPTH: Codes = ((8, 0), (10, 0), (12, 0), (1, 6))
_CHANNEL_COUNT: Codes = ((0, 0), (1, 0), (2, 4), (1, 12))
_SHIFT: Codes = ((0, 0), (3, 0), (4, 0), (1, 3))
_NAME_LENGTH: Codes = ((0, 0), (0, 4), (16, 5), (48, 10))
_ENUM: Codes = ((0, 0), (1, 0), (2, 4), (18, 6))


class Description(NamedTuple):
    """What the header says.

    Attributes:
        white: Full scale; None for floats.
        lossy: Whether the colours are coded as XYB.
        colour: The colour space; None where only an ICC profile can describe it.
    """

    width: int
    height: int
    white: int | None = 255
    premultiplied: bool = False
    lossy: bool = True
    colour: CodePoints | None = _SRGB


class _Bits:
    """Reads numbers from the lowest bit up."""

    def __init__(self, data: bytes) -> None:
        self._rest, self._left = int.from_bytes(data, "little"), 8 * len(data)

    def take(self, count: int) -> int:
        if count > self._left:
            raise Truncated
        number = self._rest & (1 << count) - 1
        self._rest >>= count
        self._left -= count
        return number

    def flag(self) -> bool:
        return bool(self.take(1))

    def coded(self, codes: Codes) -> int:
        offset, count = codes[self.take(2)]
        return offset + self.take(count)


def describe(start: bytes) -> Description:
    """Read the header from the first bytes of a codestream, and refuse an animation."""
    bits = _Bits(start[2:])
    width, height = _size(bits)
    if bits.flag():  # All the rest is as by default.
        return Description(width, height)
    if bits.flag():
        _pass_display_fields(bits)
    white = _white(bits)
    bits.flag()  # Whether 16-bit buffers are enough.
    premultiplied = _extra_channels(bits)
    lossy = bits.flag()
    return Description(width, height, white, premultiplied, lossy, _colour(bits))


def _size(bits: _Bits) -> tuple[int, int]:
    is_small = bits.flag()

    def side() -> int:
        return 8 * (bits.take(5) + 1) if is_small else bits.coded(_SIDE)

    height, ratio = side(), _RATIOS.get(bits.take(3))
    return (height * ratio[0] // ratio[1] if ratio else side()), height


def _pass_display_fields(bits: _Bits) -> None:
    bits.take(3)  # The orientation, which the decoder applies.
    if bits.flag():  # A size to show it at.
        _size(bits)
    if bits.flag():  # The size of a preview.
        codes = _PREVIEW_EIGHTHS if bits.flag() else _PREVIEW_SIDE
        bits.coded(codes)
        if not bits.take(3):
            bits.coded(codes)
    if bits.flag():
        raise Several("frames")


def _white(bits: _Bits) -> int | None:
    is_float, depth = bits.flag(), bits.coded(_DEPTH)
    if is_float:
        bits.take(4)  # The bits of the exponent.
    return None if is_float else 2**depth - 1


def _extra_channels(bits: _Bits) -> bool:
    """Whether there is premultiplied alpha."""
    count = bits.coded(_CHANNEL_COUNT)
    if count == 0 or (count == 1 and bits.flag()):  # The flag stands for plain 8-bit alpha.
        return False
    if count > 1 or bits.coded(_ENUM) != _ALPHA:
        raise Refusal("JPEG XL channels other than gray, RGB and alpha are not supported; export it as RGB")
    _white(bits)
    bits.coded(_SHIFT)
    bits.take(8 * bits.coded(_NAME_LENGTH))
    return bits.flag()


def _colour(bits: _Bits) -> CodePoints | None:
    if bits.flag():
        return _SRGB
    has_icc, space = bits.flag(), bits.coded(_ENUM)
    if has_icc or space > 1 or bits.coded(_ENUM) != _D65:
        return None
    primaries = bits.coded(_ENUM) if space == _RGB else _SRGB.primaries
    if primaries == _CUSTOM:
        return None
    transfer = _SRGB.transfer if bits.flag() else bits.coded(_ENUM)  # The flag stands for a plain gamma.
    return CodePoints(12 if primaries == _P3 else primaries, transfer)  # H.273 numbers P3 under D65 as 12.
