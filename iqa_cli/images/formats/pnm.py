"""Decoding Netpbm: PBM, PGM and PPM as text or binary, PAM and PFM. Pillow would cut 16-bit colour to 8 bits."""

import math
import re

import numpy as np

from iqa_cli.images.refusals import damaged_file, several_images, truncated_file, unsupported_kind
from iqa_cli.images.stored import Header, Samples, Stored

# The first two bytes name the variant.
_TEXT_PBM = b"P1"
_TEXT_PGM = b"P2"
_TEXT_PPM = b"P3"
_BINARY_PBM = b"P4"
_BINARY_PPM = b"P6"
_PAM = b"P7"
_GRAY_PFM = b"Pf"
_COLOUR_PFM = b"PF"

# The colour channels of PAM's tuple types, by the start of their names.
_TUPLE_COLOURS = {b"BLACKANDWHITE": 1, b"GRAYSCALE": 1, b"RGB": 3, b"CMYK": 4}

_COMMENT = rb"#[^\r\n]*+"
_FIELD = rb"(?:\s|" + _COMMENT + rb")++([-+.\deE]++)"  # A number, after any white space and comments.
_END_OF_HEADER = rb"(?:" + _COMMENT + rb")?\s"
_NEXT_IMAGE = re.compile(rb"\s*+P[1-7Ff]\s")


def read_header(data: bytes) -> Header:
    """Read the fields of text with which every file of the family starts."""
    variant = data[:2]
    if variant == _PAM:
        return _read_pam_header(data)
    field_count = 2 if variant in (_TEXT_PBM, _BINARY_PBM) else 3
    fields = re.match(rb"P." + _FIELD * field_count + _END_OF_HEADER, data)
    if not fields:
        raise ValueError("its header is incomplete")
    width, height = int(fields[1]), int(fields[2])
    channels = 3 if variant in (_TEXT_PPM, _BINARY_PPM, _COLOUR_PFM) else 1
    shape = (height, width, channels)
    start = fields.end()

    def decode() -> Stored:
        if variant == _TEXT_PBM:
            return Stored(_read_text(data[start:], shape, white=1, number_pattern=rb"\S"), white=1, inverted=True)
        if variant == _BINARY_PBM:
            rows = _read_binary(data, start, (height, (width + 7) // 8), "u1")
            return Stored(np.unpackbits(rows, axis=1, count=width), white=1, inverted=True)
        if variant in (_GRAY_PFM, _COLOUR_PFM):  # The sign of the last field gives the byte order; rows run upwards.
            dtype = "<f4" if float(fields[3]) < 0 else ">f4"
            return Stored(_read_binary(data, start, shape, dtype)[::-1])
        white = int(fields[3])
        if variant in (_TEXT_PGM, _TEXT_PPM):
            return Stored(_read_text(data[start:], shape, white, number_pattern=rb"\S+"), white)
        return Stored(_read_integers(data, start, shape, white), white)

    return Header(width, height, decode)


def _read_pam_header(data: bytes) -> Header:
    start = data.index(b"ENDHDR\n") + len(b"ENDHDR\n")
    fields = dict(re.findall(rb"(?m)^[ \t]*(\w+)[ \t]+(\S+)", data[:start]))
    width, height, channels, white = (int(fields[key]) for key in (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL"))
    colours, has_alpha = _read_tuple_type(fields.get(b"TUPLTYPE", b""), channels)
    scored = colours + 1 if has_alpha else colours

    def decode() -> Stored:
        samples = _read_integers(data, start, (height, width, channels), white)
        other_bands = samples[..., scored:] if channels > scored else None
        return Stored(samples[..., :scored], white, cmyk=colours == 4, other_bands=other_bands)

    return Header(width, height, decode)


def _read_tuple_type(name: bytes, channels: int) -> tuple[int, bool]:
    """How many channels are colours, and whether alpha follows them. A file that names no type goes by its depth."""
    has_alpha = not name or b"ALPHA" in name or name in (b"RGBA", b"CMYKA")
    for prefix, colours in _TUPLE_COLOURS.items():
        if name.startswith(prefix) and channels >= colours:
            return colours, has_alpha
    if channels > 4:
        raise unsupported_kind(f"PAM with {channels} channels that are not gray, RGB or CMYK")
    return (3 if channels >= 3 else 1), has_alpha


def _read_integers(data: bytes, start: int, shape: tuple[int, ...], white: int) -> Samples:
    samples = _read_binary(data, start, shape, _dtype(white))
    _check_maximum(samples, white)
    return samples


def _read_binary(data: bytes, start: int, shape: tuple[int, ...], dtype: str) -> Samples:
    end = start + math.prod(shape) * np.dtype(dtype).itemsize
    if end > len(data):
        raise truncated_file()
    if _NEXT_IMAGE.match(data, end):
        raise several_images("frames")
    if end + 1 == len(data) and data[start - 1 : start + 1] == b"\r\n":  # The header has Windows line ends.
        start += 1
    return np.ndarray(shape, dtype, data, start)


def _read_text(text: bytes, shape: tuple[int, ...], white: int, number_pattern: bytes) -> Samples:
    text = re.sub(_COMMENT, b"", text)
    if b"P" in text:  # Only the header of another image has this letter.
        raise several_images("frames")
    numbers = np.fromiter((int(match[0]) for match in re.finditer(number_pattern, text)), np.uint16)
    if numbers.size < math.prod(shape):
        raise truncated_file()
    _check_maximum(numbers, white)
    return numbers.astype(_dtype(white)).reshape(shape)


def _dtype(white: int) -> str:
    if not 0 < white < 65536:
        raise ValueError(f"its maximum value is {white}")
    return "u1" if white < 256 else ">u2"


def _check_maximum(samples: Samples, white: int) -> None:
    if white < np.iinfo(samples.dtype).max and samples.max() > white:
        raise damaged_file(f"samples exceed its maximum value of {white}")
