"""Finding out whether a JPEG stream that lacks its end marker has all its pixels.

The decoder cannot tell, because it makes up whatever is missing. So the codes of the last scan are followed here to
the last block. That is slow, and no file with an end marker needs it.
"""

import math
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import imagecodecs
import numpy as np

from iqa_cli.images.formats.jpeg_codes import BrokenScan, CodeReader, HuffmanTable, read_huffman_tables
from iqa_cli.images.formats.jpeg_segments import FRAME_MARKERS, Segment, read_segments

_PROGRESSIVE = 0xC2
_LOSSLESS = 0xC3
_HUFFMAN_FRAMES = (0xC0, 0xC1, _PROGRESSIVE, _LOSSLESS)  # Arithmetic codes may rightly stop anywhere.
_HUFFMAN_TABLES = 0xC4
_START_OF_SCAN = 0xDA
_RESTART_INTERVAL = 0xDD

_AC_CLASS = 0x10
_RESTART_MARKER = re.compile(rb"\xff[\xd0-\xd7]")
_WHOLE_BLOCK = range(64)


class _Frame(NamedTuple):
    """The frame header. `sampling` has the horizontal and the vertical factor of each component, by its id."""

    marker: int
    width: int
    height: int
    sampling: dict[int, tuple[int, int]]


class _Component(NamedTuple):
    id: int
    dc_table: HuffmanTable
    ac_table: HuffmanTable


class _Scan(NamedTuple):
    """A pass over some components. It gives the coefficients in `band`, down to their `lowest_bit`."""

    components: list[_Component]
    band: range
    is_refinement: bool
    lowest_bit: int
    restart_interval: int
    data: bytes


def has_every_pixel(data: bytes) -> bool:
    """Whether no scan is missing, and the last one is whole."""
    segments = list(read_segments(data))
    try:
        frame = _read_frame(segments)
        scans = list(_read_scans(frame, segments, data))
        if not _has_every_scan(frame, scans):
            return False
        nonzero: dict[int, int] = defaultdict(int)
        for scan in _scans_to_follow(scans):
            _follow_scan(frame, scan, nonzero)
    except (BrokenScan, LookupError, ValueError, ZeroDivisionError, struct.error):  # A header may be cut short too.
        return False
    return True


def _read_frame(segments: list[Segment]) -> _Frame:
    headers = [segment for segment in segments if segment.marker in FRAME_MARKERS]
    if len(headers) != 1 or headers[0].marker not in _HUFFMAN_FRAMES:
        raise BrokenScan
    body = headers[0].body
    height, width = struct.unpack_from(">xHH", body)
    sampling = {component: divmod(factors, 16) for component, factors in struct.iter_unpack("BBx", body[6:])}
    return _Frame(headers[0].marker, width, height, sampling)


def _read_scans(frame: _Frame, segments: list[Segment], data: bytes) -> Iterator[_Scan]:
    tables = _standard_tables()
    restart_interval = 0
    next_starts = [segment.start for segment in segments[1:]] + [len(data)]
    for segment, next_start in zip(segments, next_starts, strict=True):
        if segment.marker == _HUFFMAN_TABLES:
            tables.update(read_huffman_tables(segment.body))
        elif segment.marker == _RESTART_INTERVAL:
            restart_interval = int.from_bytes(segment.body)
        elif segment.marker == _START_OF_SCAN:
            components = []
            for component, numbers in struct.iter_unpack("BB", segment.body[1:-3]):
                dc, ac = divmod(numbers, 16)
                components.append(_Component(component, tables.get(dc, []), tables.get(_AC_CLASS + ac, [])))
            first, last, bits = segment.body[-3:] if frame.marker == _PROGRESSIVE else (0, 63, 0)
            previous_bit, lowest_bit = divmod(bits, 16)
            codes = data[segment.end : next_start]
            yield _Scan(components, range(first, last + 1), previous_bit > 0, lowest_bit, restart_interval, codes)


def _standard_tables() -> dict[int, HuffmanTable]:
    """The tables that the frames of Motion JPEG leave out. They are those that the encoder uses by default."""
    example = bytes(imagecodecs.jpeg8_encode(np.zeros((8, 8, 3), np.uint8), optimize=False))
    bodies = [segment.body for segment in read_segments(example) if segment.marker == _HUFFMAN_TABLES]
    return dict(read_huffman_tables(b"".join(bodies)))


def _has_every_scan(frame: _Frame, scans: list[_Scan]) -> bool:
    """Whether every coefficient of every component is given down to its last bit."""
    missing = {component: set(_WHOLE_BLOCK) for component in frame.sampling}
    for scan in scans:
        if scan.lowest_bit == 0:
            for component in scan.components:
                missing[component.id].difference_update(scan.band)
    return not any(missing.values())


def _scans_to_follow(scans: list[_Scan]) -> list[_Scan]:
    """The last scan. If it refines AC coefficients, its codes depend on the earlier scans of those as well."""
    last = scans[-1]
    if not last.is_refinement or last.band.start == 0:
        return [last]
    return [scan for scan in scans if scan.band.start > 0 and scan.components[0].id == last.components[0].id]


def _follow_scan(frame: _Frame, scan: _Scan, nonzero: dict[int, int]) -> None:
    """Pass every block. `nonzero` keeps a mask of each block's coefficients from one progressive scan to the next."""
    unit_count, blocks_of_unit = _lay_out_units(frame, scan)
    interval = scan.restart_interval or unit_count
    starts = range(0, unit_count, interval)
    parts = _RESTART_MARKER.split(scan.data)
    if len(parts) < len(starts):
        raise BrokenScan
    for start, part in zip(starts, parts, strict=False):
        codes = part.rstrip(b"\xff").replace(b"\xff\0", b"\xff")  # A 0xFF is data only with a zero after it.
        reader = CodeReader(codes)
        for unit in range(start, min(start + interval, unit_count)):
            for component in blocks_of_unit:
                if scan.band.start == 0:
                    _skip_block_from_dc(reader, frame, scan, component)
                elif scan.is_refinement:
                    nonzero[unit] = reader.skip_refined_ac(component.ac_table, scan.band, nonzero[unit])
                else:
                    nonzero[unit] |= reader.skip_first_ac(component.ac_table, scan.band)
        if start == starts[-1]:
            _check_end(codes, reader.position)


def _lay_out_units(frame: _Frame, scan: _Scan) -> tuple[int, list[_Component]]:
    """How many minimum coded units (MCUs) the scan has, and the component of each block in one of them."""
    block_size = 1 if frame.marker == _LOSSLESS else 8
    unit_width = block_size * max(across for across, _ in frame.sampling.values())
    unit_height = block_size * max(down for _, down in frame.sampling.values())
    if len(scan.components) == 1:  # Each of its blocks is then a unit.
        across, down = frame.sampling[scan.components[0].id]
        blocks = scan.components
    else:
        across = down = 1
        blocks = [component for component in scan.components for _ in range(math.prod(frame.sampling[component.id]))]
    return math.ceil(frame.width * across / unit_width) * math.ceil(frame.height * down / unit_height), blocks


def _skip_block_from_dc(reader: CodeReader, frame: _Frame, scan: _Scan, component: _Component) -> None:
    if scan.is_refinement:
        reader.position += 1
        return
    reader.skip_difference(component.dc_table)
    if frame.marker not in (_PROGRESSIVE, _LOSSLESS):
        reader.skip_sequential_ac(component.ac_table)


def _check_end(codes: bytes, bits_used: int) -> None:
    """Make sure that the last blocks were read from the scan's own codes, and not from something after a cut.

    An encoder fills its last byte with ones. Only padding may follow, and it must differ from that last byte.
    """
    size = math.ceil(bits_used / 8)
    if size > len(codes):
        raise BrokenScan
    last_byte = codes[size - 1]
    spare_bits = 2 ** (8 * size - bits_used) - 1
    if last_byte & spare_bits != spare_bits:
        raise BrokenScan
    padding = set(codes[size:]) - {0xFF}
    is_padding = len(padding) <= 1 or padding <= set(b"\0\r\n ")
    if not is_padding or last_byte in padding or codes[:size].endswith(b"\0\0"):
        raise BrokenScan
