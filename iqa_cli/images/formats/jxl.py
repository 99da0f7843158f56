"""Decoding JPEG XL, by libjxl, which turns the image upright and leaves samples unscaled."""

from contextlib import suppress

import imagecodecs

from iqa_cli.images.exif import skip_padding
from iqa_cli.images.formats import libjxl
from iqa_cli.images.formats.iso_boxes import boxes
from iqa_cli.images.formats.jxl_header import CodestreamHeader, read_codestream_header
from iqa_cli.images.stored import Header, Stored

_BARE_CODESTREAM = b"\xff\x0a"
_PART_NUMBER_SIZE = 4
_LONGEST_HEADER = 2048
_LARGEST_EXIF = 2**18


def read_header(data: bytes) -> Header:
    """Read the header of the codestream."""
    image = read_codestream_header(_start_of_codestream(data))
    return Header(image.width, image.height, lambda: _decode(data, image), _read_exif(data))


def _start_of_codestream(data: bytes) -> bytes:
    """The codestream is the whole file, or one box, or spread over numbered boxes."""
    if data.startswith(_BARE_CODESTREAM):
        return data[:_LONGEST_HEADER]
    parts = []
    for kind, body in boxes(data):
        if kind == b"jxlc":
            parts.append(body)
        elif kind == b"jxlp":
            parts.append(body[_PART_NUMBER_SIZE:])
    return b"".join(part[:_LONGEST_HEADER] for part in parts)[:_LONGEST_HEADER]


def _read_exif(data: bytes) -> bytes:
    """The content of the `Exif` box, which may be compressed by Brotli inside a `brob` box."""
    if data.startswith(_BARE_CODESTREAM):
        return b""
    for kind, body in boxes(data):
        if kind == b"Exif":
            return skip_padding(body)
        if kind == b"brob" and bytes(body[:4]) == b"Exif":
            with suppress(imagecodecs.BrotliError):
                return skip_padding(memoryview(imagecodecs.brotli_decode(bytes(body[4:]), out=_LARGEST_EXIF)))
    return b""


def _decode(data: bytes, image: CodestreamHeader) -> Stored:
    profile = image.code_points or libjxl.profile_of_pixels(data)
    has_integer_samples = image.white is not None
    if image.lossy and image.code_points is None and has_integer_samples:
        # Such a file may come out as linear light, whose shadows would not survive in 8 bits.
        samples = libjxl.decode_floats(data)
        return Stored(samples.clip(0, 1, out=samples), white=1, premultiplied=image.premultiplied, profile=profile)
    samples = imagecodecs.jpegxl_decode(data, numthreads=1)
    return Stored(samples, image.white, premultiplied=image.premultiplied, profile=profile)
