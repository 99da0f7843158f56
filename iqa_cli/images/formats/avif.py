"""Decoding AVIF, by libavif, which leaves 10- and 12-bit samples unscaled and does not crop, rotate or mirror."""

import struct

import imagecodecs
import numpy as np

from iqa_cli.images.formats.av1_header import read_code_points
from iqa_cli.images.formats.heif_colour import read_colour_label
from iqa_cli.images.formats.heif_container import Properties, read_primary_image
from iqa_cli.images.stored import Header, Samples, Stored

# The flags in the third byte of the `av1C` property.
_HIGH_BIT_DEPTH = 0x40
_TWELVE_BIT = 0x20


def read_header(data: bytes) -> Header:
    """Read the container. Its own rotations count and an EXIF orientation does not, as the format lays down."""
    image = read_primary_image(data)

    def decode() -> Stored:
        samples = _apply_transforms(imagecodecs.avif_decode(data, index=0, numthreads=1), image.properties)
        profile = read_colour_label(image.properties, in_stream=read_code_points(image.coded))
        return Stored(samples, 2 ** bit_depth(dict(image.properties)[b"av1C"]) - 1, profile=profile)

    return Header(image.width, image.height, decode, image.exif)


def bit_depth(configuration: bytes | memoryview) -> int:
    """From the content of an `av1C` box."""
    flags = configuration[2]
    if flags & _TWELVE_BIT:
        return 12
    if flags & _HIGH_BIT_DEPTH:
        return 10
    return 8


def _apply_transforms(samples: Samples, properties: Properties) -> Samples:
    for kind, body in properties:
        if kind == b"clap":
            samples = _crop(samples, body)
        elif kind == b"irot":
            quarter_turns = body[0] & 0b11
            samples = np.rot90(samples, quarter_turns)
        elif kind == b"imir":
            samples = np.flip(samples, axis=body[0] & 1)
    return samples


def _crop(samples: Samples, aperture: memoryview) -> Samples:
    """The clean aperture is four fractions: its width and height, and how far its centre is off the image's."""
    fractions = struct.iter_unpack(">iI", aperture)
    width, height, x_offset, y_offset = (numerator / denominator for numerator, denominator in fractions)
    top = round(y_offset + (samples.shape[0] - height) / 2)
    left = round(x_offset + (samples.shape[1] - width) / 2)
    cropped = samples[top : top + round(height), left : left + round(width)]
    if min(top, left) < 0 or cropped.size == 0 or cropped.shape[:2] != (round(height), round(width)):
        raise ValueError("its crop lies outside the image")
    return cropped
