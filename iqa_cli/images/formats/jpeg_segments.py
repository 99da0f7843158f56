"""Splitting a JPEG stream into its segments."""

import re
from collections.abc import Iterator
from typing import NamedTuple

FRAME_MARKERS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # SOF0 to SOF15. DHT, JPG and DAC lie among them.
END_OF_IMAGE = 0xD9

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")  # Any that has a length, or the end of the image.


class Segment(NamedTuple):
    """A marker and its content, which lie from `start` to `end`. A scan's coded data follows its segment."""

    marker: int
    start: int
    end: int
    body: bytes


def read_segments(data: bytes) -> Iterator[Segment]:
    """Each segment, up to and including the end marker if there is one. The last may reach beyond the data."""
    position = 2  # After the start marker.
    while match := _MARKER.search(data, position):
        marker = data[match.start() + 1]
        if marker == END_OF_IMAGE:
            yield Segment(marker, match.start(), match.end(), b"")
            return
        start = match.end()
        length = int.from_bytes(data[start : start + 2])  # It counts its own two bytes.
        position = start + length
        yield Segment(marker, match.start(), position, data[start + 2 : position])
