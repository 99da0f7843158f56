"""Parsing the bit-packed header of a JPEG XL codestream (ISO/IEC 18181-1), of which imagecodecs reports nothing."""

from typing import NamedTuple

from iqa_cli.images.colour.code_points import with_transfer
from iqa_cli.images.colour.space import (
    D65,
    PRIMARIES,
    SRGB,
    SRGB_PRIMARIES,
    Chromaticity,
    ColourSpace,
    Primaries,
    from_parts,
)
from iqa_cli.images.refusals import truncated_file, unsupported_kind

_ASPECT_RATIOS = {1: (1, 1), 2: (12, 10), 3: (4, 3), 4: (3, 2), 5: (16, 9), 6: (5, 4), 7: (2, 1)}
_SIGNATURE_SIZE = 2

# Values of the header's enumerations.
_ALPHA_CHANNEL = 0
_RGB_MODEL = 0
_GRAY_MODEL = 1
_CUSTOM = 2
_WHITE_POINTS = {1: D65, 10: (1 / 3, 1 / 3), 11: PRIMARIES["DCI-P3"].white}
_PRIMARIES = {1: "sRGB", 9: "BT.2020", 11: "Display P3"}

_COORDINATE_UNIT = 10**6
_GAMMA_UNIT = 10**7

# A number of variable length is two bits that pick one of four (offset, bits) codes, and then those bits.
Codes = tuple[tuple[int, int], ...]
_SIDE: Codes = ((1, 9), (1, 13), (1, 18), (1, 30))
_PREVIEW_SIDE: Codes = ((1, 6), (65, 8), (321, 10), (1345, 12))
_PREVIEW_EIGHTHS: Codes = ((16, 0), (32, 0), (1, 5), (33, 9))
_BIT_DEPTH: Codes = ((8, 0), (10, 0), (12, 0), (1, 6))
_CHANNEL_COUNT: Codes = ((0, 0), (1, 0), (2, 4), (1, 12))
_SHIFT: Codes = ((0, 0), (3, 0), (4, 0), (1, 3))
_NAME_LENGTH: Codes = ((0, 0), (0, 4), (16, 5), (48, 10))
_COORDINATE: Codes = ((0, 19), (2**19, 19), (2**20, 20), (2**21, 21))
_ENUM: Codes = ((0, 0), (1, 0), (2, 4), (18, 6))
_TICKS: Codes = ((100, 0), (1000, 0), (1, 10), (1, 30))
_SECONDS: Codes = ((1, 0), (1001, 0), (1, 8), (1, 10))
_PLAYS: Codes = ((0, 0), (0, 3), (0, 16), (0, 32))


class Timing(NamedTuple):
    """The unit of an animation's durations, and how often it is played, where 0 is for ever."""

    milliseconds_per_tick: float
    plays: int


class CodestreamHeader(NamedTuple):
    """What the header says.

    Attributes:
        white: Full scale; None for floats.
        lossy: Whether the colours are coded as XYB.
        space: None where only an ICC profile can describe it.
        timing: None for a still image.
    """

    width: int
    height: int
    white: int | None = 255
    premultiplied: bool = False
    lossy: bool = True
    space: ColourSpace | None = SRGB
    timing: Timing | None = None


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
    """Read the header from the first bytes of a codestream."""
    bits = _BitReader(start[_SIGNATURE_SIZE:])
    width, height = _read_size(bits)
    all_default = bits.read_flag()
    if all_default:
        return CodestreamHeader(width, height)
    has_display_fields = bits.read_flag()
    timing = _read_display_fields(bits) if has_display_fields else None
    white = _read_white(bits)
    bits.read_flag()  # Whether 16-bit buffers are enough.
    premultiplied = _read_extra_channels(bits)
    lossy = bits.read_flag()
    return CodestreamHeader(width, height, white, premultiplied, lossy, _read_colour_space(bits), timing)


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


def _read_display_fields(bits: _BitReader) -> Timing | None:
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
    if not is_animated:
        return None
    ticks, seconds, plays = bits.read_coded(_TICKS), bits.read_coded(_SECONDS), bits.read_coded(_PLAYS)
    bits.read_flag()  # Whether frames have time codes.
    return Timing(1000 * seconds / ticks, plays)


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
        raise unsupported_kind("JPEG XL with channels other than gray, RGB and alpha", "convert it to RGB")
    _read_white(bits)
    bits.read_coded(_SHIFT)
    name_length = bits.read_coded(_NAME_LENGTH)
    bits.read(8 * name_length)
    return bits.read_flag()


def _read_colour_space(bits: _BitReader) -> ColourSpace | None:
    all_default = bits.read_flag()
    if all_default:
        return SRGB
    has_icc = bits.read_flag()
    model = bits.read_coded(_ENUM)
    if has_icc or model not in (_RGB_MODEL, _GRAY_MODEL):
        return None
    white = _read_white_point(bits)
    if model == _GRAY_MODEL and white != D65:
        return None
    primaries = (_read_primaries(bits) if model == _RGB_MODEL else SRGB_PRIMARIES)._replace(white=white)
    is_plain_gamma = bits.read_flag()
    if not is_plain_gamma:
        return with_transfer(primaries, bits.read_coded(_ENUM))
    return from_parts(primaries, _GAMMA_UNIT / bits.read(24))


def _read_white_point(bits: _BitReader) -> Chromaticity:
    number = bits.read_coded(_ENUM)
    return _read_chromaticity(bits) if number == _CUSTOM else _WHITE_POINTS[number]


def _read_primaries(bits: _BitReader) -> Primaries:
    number = bits.read_coded(_ENUM)
    if number == _CUSTOM:
        return Primaries(D65, _read_chromaticity(bits), _read_chromaticity(bits), _read_chromaticity(bits))
    return PRIMARIES[_PRIMARIES[number]]


def _read_chromaticity(bits: _BitReader) -> Chromaticity:
    def read_coordinate() -> float:
        half, is_negative = divmod(bits.read_coded(_COORDINATE), 2)
        return (-half - 1 if is_negative else half) / _COORDINATE_UNIT

    return read_coordinate(), read_coordinate()
