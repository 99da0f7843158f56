"""Reading the two EXIF tags that iqa needs. Damaged EXIF data counts as none, as it does in viewers.

Pillow's parser is not used because it reports damage through `warnings`, which one thread cannot silence on its own.
"""

import struct
from contextlib import suppress

ORIENTATION = 0x0112
EXIF_DIRECTORY = 0x8769
EXPOSURE_TIME = 0x829A

# EXIF data has the structure of a TIFF file.
_BYTE_ORDERS = {b"II": "<", b"MM": ">"}
_BIGTIFF_VERSION = 43

# TIFF's field types as `struct` codes; two numbers make a fraction.
_FIELD_TYPES = {1: "B", 3: "H", 4: "I", 5: "II", 8: "h", 9: "i", 10: "ii", 11: "f", 12: "d", 13: "I", 16: "Q", 18: "Q"}
_PARSE_ERRORS = (struct.error, ArithmeticError, LookupError, ValueError)


def orientation(exif: bytes) -> int:
    """The orientation from 1 to 8; 1, upright, where none is given."""
    if not exif:
        return 1
    with suppress(*_PARSE_ERRORS):
        value = _read_number(exif, ORIENTATION)
        if value in range(1, 9):
            return int(value)
    return 1


def exposure_time(exif: bytes) -> float | None:
    """The exposure time in seconds. Cameras put it in the EXIF directory, and some programs in the first one."""
    for tags in ((EXIF_DIRECTORY, EXPOSURE_TIME), (EXPOSURE_TIME,)):
        with suppress(*_PARSE_ERRORS):
            seconds = _read_number(exif, *tags)
            if seconds > 0:
                return seconds
    return None


def skip_padding(block: bytes | memoryview) -> bytes:
    """The EXIF data in a block of a HEIF or JPEG XL file, which starts with the length of the padding before it."""
    padding = int.from_bytes(block[:4])
    return bytes(block[4 + padding :])


def _read_number(exif: bytes, *tags: int) -> float:
    """The value of the last tag, where each tag before it points to the directory that holds the next."""
    tiff = exif.removeprefix(b"Exif\0\0")
    byte_order = _BYTE_ORDERS[tiff[:2]]
    is_bigtiff = _BIGTIFF_VERSION in tiff[2:4]
    first_directory_field = "8xQ" if is_bigtiff else "4xI"  # The offset with which the file's header ends.
    value: float = struct.unpack_from(byte_order + first_directory_field, tiff)[0]
    for tag in tags:
        value = _read_tag(tiff, byte_order, is_bigtiff, directory=int(value), wanted=tag)
    return value


def _read_tag(tiff: bytes, byte_order: str, is_bigtiff: bool, directory: int, wanted: int) -> float:
    """The value of a tag in the directory at the given offset."""
    count_layout = struct.Struct(byte_order + ("Q" if is_bigtiff else "H"))
    entry_layout = struct.Struct(byte_order + ("HHQ8s" if is_bigtiff else "HHI4s"))
    (count,) = count_layout.unpack_from(tiff, directory)
    first_entry = directory + count_layout.size
    for index in range(count):
        tag, field_type, _, field = entry_layout.unpack_from(tiff, first_entry + index * entry_layout.size)
        if tag != wanted:
            continue
        value_layout = struct.Struct(byte_order + _FIELD_TYPES[field_type])
        if value_layout.size > len(field):  # The value does not fit in the entry, which holds its offset instead.
            (offset,) = struct.unpack(byte_order + "I", field)
            field = tiff[offset : offset + value_layout.size]
        numbers = value_layout.unpack_from(field)
        return numbers[0] / numbers[1] if len(numbers) == 2 else float(numbers[0])
    raise KeyError(wanted)
