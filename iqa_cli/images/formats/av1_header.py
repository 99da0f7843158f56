"""Finding the code points in the sequence header of an AV1 stream (section 5.5 of its specification)."""

from collections.abc import Iterator
from contextlib import suppress

from iqa_cli.images.colour.code_points import CodePoints

_SEQUENCE_HEADER = 1
_HAS_EXTENSION = 0x04
_HAS_SIZE = 0x02
_LONGEST_HEADER = 512


class _BitReader:
    """Reads numbers from the highest bit down."""

    def __init__(self, data: memoryview) -> None:
        self._bits = int.from_bytes(data)
        self._bits_left = 8 * len(data)

    def read(self, count: int) -> int:
        self._bits_left -= count
        if self._bits_left < 0:
            raise IndexError("the header ends too soon")
        return (self._bits >> self._bits_left) & ((1 << count) - 1)

    def read_flag(self) -> bool:
        return bool(self.read(1))


def read_code_points(stream: memoryview) -> CodePoints:
    """Unspecified ones if there is no sound header. The decoder judges the stream."""
    with suppress(IndexError):
        for kind, body in _units(stream):
            if kind == _SEQUENCE_HEADER:
                return _read_sequence_header(_BitReader(body[:_LONGEST_HEADER]))
    return CodePoints()


def _units(stream: memoryview) -> Iterator[tuple[int, memoryview]]:
    """The type and content of each open bitstream unit."""
    while stream:
        first = stream[0]
        stream = stream[2 if first & _HAS_EXTENSION else 1 :]
        size = len(stream)
        if first & _HAS_SIZE:
            size, stream = _read_leb128(stream)
        yield first >> 3 & 0x0F, stream[:size]
        stream = stream[size:]


def _read_leb128(stream: memoryview) -> tuple[int, memoryview]:
    """A number of seven bits to the byte, and what follows it."""
    number = 0
    for position in range(8):
        number |= (stream[position] & 0x7F) << 7 * position
        if stream[position] < 0x80:
            break
    return number, stream[position + 1 :]


def _read_sequence_header(bits: _BitReader) -> CodePoints:
    profile = bits.read(3)
    bits.read_flag()  # Whether it is a still picture.
    is_reduced = bits.read_flag()
    if is_reduced:
        bits.read(5)  # The level.
    else:
        _skip_operating_points(bits)
    width_bits, height_bits = bits.read(4) + 1, bits.read(4) + 1
    bits.read(width_bits + height_bits)
    has_frame_ids = not is_reduced and bits.read_flag()
    if has_frame_ids:
        bits.read(7)
    bits.read(3)  # Tools for coding within a frame.
    if not is_reduced:
        _skip_tools_between_frames(bits)
    bits.read(3)  # Filters.

    is_deep = bits.read_flag()
    if profile == 2 and is_deep:
        bits.read_flag()  # Whether it has twelve bits.
    if profile != 1:
        bits.read_flag()  # Whether it is gray.
    has_colour_description = bits.read_flag()
    return CodePoints(bits.read(8), bits.read(8)) if has_colour_description else CodePoints()


def _skip_operating_points(bits: _BitReader) -> None:
    has_timing = bits.read_flag()
    if has_timing:
        _skip_timing(bits)
    has_decoder_model = has_timing and bits.read_flag()
    delay_bits = 0
    if has_decoder_model:
        delay_bits = bits.read(5) + 1
        bits.read(32 + 5 + 5)
    has_display_delays = bits.read_flag()
    for _ in range(bits.read(5) + 1):
        bits.read(12)  # The layers.
        level = bits.read(5)
        if level > 7:
            bits.read_flag()  # The tier.
        if has_decoder_model and bits.read_flag():
            bits.read(2 * delay_bits + 1)
        if has_display_delays and bits.read_flag():
            bits.read(4)


def _skip_timing(bits: _BitReader) -> None:
    bits.read(32 + 32)
    has_equal_intervals = bits.read_flag()
    if has_equal_intervals:  # The interval has as many bits as there are zeros before it.
        zeros = 0
        while not bits.read_flag():
            zeros += 1
        bits.read(zeros)


def _skip_tools_between_frames(bits: _BitReader) -> None:
    bits.read(4)
    has_order_hints = bits.read_flag()
    if has_order_hints:
        bits.read(2)
    may_be_screen_content = bits.read_flag() or bits.read_flag()  # Either each frame chooses, or the next flag does.
    if may_be_screen_content and not bits.read_flag():
        bits.read_flag()  # Whether motion is in whole pixels.
    if has_order_hints:
        bits.read(3)
