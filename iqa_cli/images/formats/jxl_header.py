"""Parsing the bit-packed header of a JPEG XL codestream (ISO/IEC 18181-1), of which imagecodecs reports nothing."""

from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import CodePoints

_ASPECT_RATIOS = {1: (1, 1), 2: (12, 10), 3: (4, 3), 4: (3, 2), 5: (16, 9), 6: (5, 4), 7: (2, 1)}
_SIGNATURE_SIZE = 2

# Values of the header's enumerations.
_ALPHA_CHANNEL = 0
_RGB_SPACE = 0
_GRAY_SPACE = 1
_D65_WHITE_POINT = 1
_CUSTOM_PRIMARIES = 2
_P3_PRIMARIES = 11

_SRGB = CodePoints(primaries=1, transfer=13)
_DISPLAY_P3_CODE_POINT = 12  # H.273's number for the P3 primaries under D65.

# A number of variable length is two bits that pick one of four (offset, bits) codes, and then those bits.
Codes = tuple[tuple[int, int], ...]
_SIDE: Codes = ((1, 9), (1, 13), (1, 18), (1, 30))
_PREVIEW_SIDE: Codes = ((1, 6), (65, 8), (321, 10), (1345, 12))
_PREVIEW_EIGHTHS: Codes = ((16, 0), (32, 0), (1, 5), (33, 9))
_BIT_DEPTH: Codes = ((8, 0), (10, 0), (12, 0), (1, 6))
_CHANNEL_COUNT: Codes = ((0, 0), (1, 0), (2, 4), (1, 12))
_SHIFT: Codes = ((0, 0), (3, 0), (4, 0), (1, 3))
_NAME_LENGTH: Codes = ((0, 0), (0, 4), (16, 5), (48, 10))
_ENUM: Codes = ((0, 0), (1, 0), (2, 4), (18, 6))


class CodestreamHeader(NamedTuple):
    """What the header says.

    Attributes:
        white: Full scale; None for floats.
        lossy: Whether the colours are coded as XYB.
        code_points: The colour space; None where only an ICC profile can describe it.
    """

    width: int
    height: int
    white: int | None = 255
    premultiplied: bool = False
    lossy: bool = True
    code_points: CodePoints | None = _SRGB


class _BitReader:
    """Reads numbers from the lowest bit up."""

    def __init__(self, data: bytes) -> None:
        self._rest = int.from_bytes(data, "little")
        self._bits_left = 8 * len(data)

    def read(self, count: int) -> int:
        if count > self._bits_left:
            raise truncated_file()
        number = self._rest & ((1 << count) - 1)
        self._rest >>= count
        self._bits_left -= count
        return number

    def read_flag(self) -> bool:
        return bool(self.read(1))

    def read_coded(self, codes: Codes) -> int:
        offset, count = codes[self.read(2)]
        return offset + self.read(count)


def read_codestream_header(start: bytes) -> CodestreamHeader:
    """Read the header from the first bytes of a codestream, and refuse an animation."""
    bits = _BitReader(start[_SIGNATURE_SIZE:])
    width, height = _read_size(bits)
    all_default = bits.read_flag()
    if all_default:
        return CodestreamHeader(width, height)
    has_display_fields = bits.read_flag()
    if has_display_fields:
        _skip_display_fields(bits)
    white = _read_white(bits)
    bits.read_flag()  # Whether 16-bit buffers are enough.
    premultiplied = _read_extra_channels(bits)
    lossy = bits.read_flag()
    return CodestreamHeader(width, height, white, premultiplied, lossy, _read_code_points(bits))


def _read_size(bits: _BitReader) -> tuple[int, int]:
    """Width and height. The height is stored first, and then either an aspect ratio or the width."""
    is_small = bits.read_flag()

    def read_side() -> int:
        return 8 * (bits.read(5) + 1) if is_small else bits.read_coded(_SIDE)

    height = read_side()
    ratio = _ASPECT_RATIOS.get(bits.read(3))
    if ratio is None:
        return read_side(), height
    numerator, denominator = ratio
    return height * numerator // denominator, height


def _skip_display_fields(bits: _BitReader) -> None:
    bits.read(3)  # The orientation, which the decoder applies.
    has_display_size = bits.read_flag()
    if has_display_size:
        _read_size(bits)
    has_preview = bits.read_flag()
    if has_preview:
        codes = _PREVIEW_EIGHTHS if bits.read_flag() else _PREVIEW_SIDE
        bits.read_coded(codes)  # The height.
        has_aspect_ratio = bits.read(3) != 0
        if not has_aspect_ratio:
            bits.read_coded(codes)  # The width.
    is_animated = bits.read_flag()
    if is_animated:
        raise several_images("frames")


def _read_white(bits: _BitReader) -> int | None:
    is_float = bits.read_flag()
    bit_depth = bits.read_coded(_BIT_DEPTH)
    if is_float:
        bits.read(4)  # The bits of the exponent.
        return None
    return 2**bit_depth - 1


def _read_extra_channels(bits: _BitReader) -> bool:
    """Refuse any extra channel but alpha, and return whether there is premultiplied alpha."""
    count = bits.read_coded(_CHANNEL_COUNT)
    if count == 0:
        return False
    if count == 1 and bits.read_flag():  # The flag stands for plain 8-bit alpha.
        return False
    if count > 1 or bits.read_coded(_ENUM) != _ALPHA_CHANNEL:
        raise InputError("JPEG XL channels other than gray, RGB and alpha are not supported", "export it as RGB")
    _read_white(bits)
    bits.read_coded(_SHIFT)
    name_length = bits.read_coded(_NAME_LENGTH)
    bits.read(8 * name_length)
    return bits.read_flag()


def _read_code_points(bits: _BitReader) -> CodePoints | None:
    all_default = bits.read_flag()
    if all_default:
        return _SRGB
    has_icc = bits.read_flag()
    space = bits.read_coded(_ENUM)
    if has_icc or space not in (_RGB_SPACE, _GRAY_SPACE):
        return None
    white_point = bits.read_coded(_ENUM)
    if white_point != _D65_WHITE_POINT:
        return None
    primaries = bits.read_coded(_ENUM) if space == _RGB_SPACE else _SRGB.primaries
    if primaries == _CUSTOM_PRIMARIES:
        return None
    if primaries == _P3_PRIMARIES:
        primaries = _DISPLAY_P3_CODE_POINT
    is_plain_gamma = bits.read_flag()
    transfer = _SRGB.transfer if is_plain_gamma else bits.read_coded(_ENUM)
    return CodePoints(primaries, transfer)
