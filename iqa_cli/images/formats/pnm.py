"""The Netpbm family: PBM, PGM and PPM as text or binary, PAM and PFM. Pillow would cut 16-bit colour to 8 bits."""

import math
import re

import numpy as np

from iqa_cli.images.refusals import Several, Truncated
from iqa_cli.images.stored import Header, Samples, Stored

_FIELD = rb"(?:\s|#[^\r\n]*+)++([-+.\deE]++)"
_COMMENT = rb"#[^\r\n]*+"
_NEXT_IMAGE = re.compile(rb"\s*+P[1-7Ff]\s")
_CHANNELS = {b"P3": 3, b"P6": 3, b"PF": 3}


def read_header(data: bytes) -> Header:
    """Read the fields of text with which every file of the family starts."""
    kind = data[:2]
    if kind == b"P7":
        return _pam_header(data)
    found = re.match(rb"P." + _FIELD * (2 if kind in (b"P1", b"P4") else 3) + rb"(?:" + _COMMENT + rb")?\s", data)
    if not found:
        raise ValueError("its header is incomplete")
    width, height, start = int(found[1]), int(found[2]), found.end()
    shape = height, width, _CHANNELS.get(kind, 1)

    def decode() -> Stored:
        if kind == b"P1":
            return Stored(_text(data[start:], shape, 1, rb"\S"), white=1, inverted=True)
        if kind == b"P4":
            rows = _binary(data, start, (height, (width + 7) // 8), "u1")
            return Stored(np.unpackbits(rows, axis=1, count=width), white=1, inverted=True)
        if kind in (b"Pf", b"PF"):  # The sign of the last field gives the byte order, and rows run upwards.
            return Stored(_binary(data, start, shape, "<f4" if float(found[3]) < 0 else ">f4")[::-1])
        white = int(found[3])
        if kind in (b"P2", b"P3"):
            return Stored(_text(data[start:], shape, white, rb"\S+"), white)
        return _integers(data, start, shape, white)

    return Header(width, height, decode)


def _pam_header(data: bytes) -> Header:
    start = data.index(b"ENDHDR\n") + len(b"ENDHDR\n")
    fields = dict(re.findall(rb"(?m)^[ \t]*(\w+)[ \t]+(\S+)", data[:start]))
    width, height, channels, white = (int(fields[key]) for key in (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL"))
    cmyk = fields.get(b"TUPLTYPE", b"").startswith(b"CMYK")
    return Header(width, height, lambda: _integers(data, start, (height, width, channels), white)._replace(cmyk=cmyk))


def _integers(data: bytes, start: int, shape: tuple[int, ...], white: int) -> Stored:
    return Stored(_checked(_binary(data, start, shape, _dtype(white)), white), white)


def _binary(data: bytes, start: int, shape: tuple[int, ...], dtype: str) -> Samples:
    end = start + math.prod(shape) * np.dtype(dtype).itemsize
    if end > len(data):
        raise Truncated
    if _NEXT_IMAGE.match(data, end):
        raise Several("frames")
    if end + 1 == len(data) and data[start - 1 : start + 1] == b"\r\n":  # The header has Windows line ends.
        start += 1
    return np.ndarray(shape, dtype, data, start)


def _text(text: bytes, shape: tuple[int, ...], white: int, number: bytes) -> Samples:
    text = re.sub(_COMMENT, b"", text)
    if b"P" in text:
        raise Several("frames")
    numbers = np.fromiter((int(found[0]) for found in re.finditer(number, text)), np.uint16)
    if numbers.size < math.prod(shape):
        raise Truncated
    return _checked(numbers, white).astype(_dtype(white)).reshape(shape)


def _dtype(white: int) -> str:
    if not 0 < white < 65536:
        raise ValueError(f"its maximum value is {white}")
    return "u1" if white < 256 else ">u2"


def _checked(samples: Samples, white: int) -> Samples:
    if white < np.iinfo(samples.dtype).max and samples.max() > white:
        raise ValueError(f"samples exceed its maximum value of {white}")
    return samples
