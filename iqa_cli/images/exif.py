"""The two EXIF tags that iqa needs. Damaged EXIF data counts as none, as it does in viewers.

Pillow's parser is not used because it reports damage through `warnings`, which one thread cannot silence on its own.
"""

import struct
from contextlib import suppress

ORIENTATION = 0x0112
EXIF_DIRECTORY = 0x8769
EXPOSURE_TIME = 0x829A

# TIFF's field types as `struct` codes; two numbers make a fraction.
_TYPES = {1: "B", 3: "H", 4: "I", 5: "II", 8: "h", 9: "i", 10: "ii", 11: "f", 12: "d", 13: "I", 16: "Q", 18: "Q"}
_DAMAGE = (struct.error, ArithmeticError, LookupError, ValueError)


def orientation(exif: bytes) -> int:
    """The orientation from 1 to 8; 1, upright, where none is given."""
    with suppress(*_DAMAGE):
        value = _number(exif, ORIENTATION)
        if value in range(1, 9):
            return int(value)
    return 1


def exposure_time(exif: bytes) -> float | None:
    """The exposure time in seconds. Cameras put it in the EXIF directory, and some programs in the first one."""
    for tags in ((EXIF_DIRECTORY, EXPOSURE_TIME), (EXPOSURE_TIME,)):
        with suppress(*_DAMAGE):
            if (seconds := _number(exif, *tags)) > 0:
                return seconds
    return None


def _number(exif: bytes, *tags: int) -> float:
    """The value of the last tag, where each tag before it points to the directory that holds the next."""
    tiff = exif.removeprefix(b"Exif\0\0")
    order = {b"II": "<", b"MM": ">"}[tiff[:2]]
    is_big = b"+" in tiff[2:4]
    value: float = struct.unpack_from(order + ("8xQ" if is_big else "4xI"), tiff)[0]
    for tag in tags:
        value = _look_up(tiff, order, is_big, int(value), tag)
    return value


def _look_up(tiff: bytes, order: str, is_big: bool, directory: int, wanted: int) -> float:
    count = struct.Struct(order + ("Q" if is_big else "H"))
    entry = struct.Struct(order + ("HHQ8s" if is_big else "HHI4s"))
    for index in range(count.unpack_from(tiff, directory)[0]):
        tag, kind, _, field = entry.unpack_from(tiff, directory + count.size + index * entry.size)
        if tag == wanted:
            value = struct.Struct(order + _TYPES[kind])
            if value.size > len(field):
                (offset,) = struct.unpack(order + "I", field)
                field = tiff[offset : offset + value.size]
            numbers = value.unpack_from(field)
            return numbers[0] / numbers[1] if len(numbers) == 2 else float(numbers[0])
    raise KeyError(wanted)
