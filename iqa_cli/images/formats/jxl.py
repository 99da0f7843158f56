"""JPEG XL, by libjxl, which turns the image upright and leaves samples unscaled."""

from contextlib import suppress

import imagecodecs

from iqa_cli.images.formats import libjxl
from iqa_cli.images.formats.boxes import boxes
from iqa_cli.images.formats.jxl_header import Description, describe
from iqa_cli.images.stored import Header, Stored

_BARE = b"\xff\x0a"
_LONGEST_HEADER = 2048
_LARGEST_EXIF = 2**18


def read_header(data: bytes) -> Header:
    """Read the header of the codestream."""
    image = describe(_start_of_codestream(data))
    return Header(image.width, image.height, lambda: _decode(data, image), _exif(data))


def _start_of_codestream(data: bytes) -> bytes:
    """The codestream is the whole file, or one box, or spread over numbered boxes."""
    if data.startswith(_BARE):
        return data[:_LONGEST_HEADER]
    parts = [body[4:] if kind == b"jxlp" else body for kind, body in boxes(data) if kind in (b"jxlc", b"jxlp")]
    return b"".join(part[:_LONGEST_HEADER] for part in parts)[:_LONGEST_HEADER]


def _exif(data: bytes) -> bytes:
    """The EXIF box, which may be packed by Brotli. It starts with the length of the padding before its data."""
    for kind, body in () if data.startswith(_BARE) else boxes(data):
        with suppress(imagecodecs.BrotliError):
            if kind == b"brob" and bytes(body[:4]) == b"Exif":
                kind, body = b"Exif", memoryview(imagecodecs.brotli_decode(bytes(body[4:]), out=_LARGEST_EXIF))
        if kind == b"Exif":
            return bytes(body[4 + int.from_bytes(body[:4]) :])
    return b""


def _decode(data: bytes, image: Description) -> Stored:
    profile = image.colour or libjxl.profile_of_pixels(data)
    if image.lossy and not image.colour and image.white:
        # Such a file may come out as linear light, whose shadows would not survive in 8 bits.
        samples = libjxl.decode_floats(data)
        return Stored(samples.clip(0, 1, out=samples), 1, premultiplied=image.premultiplied, profile=profile)
    samples = imagecodecs.jpegxl_decode(data, numthreads=1)
    return Stored(samples, image.white, premultiplied=image.premultiplied, profile=profile)
