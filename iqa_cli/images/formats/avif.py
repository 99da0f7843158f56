"""AVIF, by libavif, which leaves 10- and 12-bit samples unscaled and does not crop, turn or mirror."""

import struct

import imagecodecs
import numpy as np

from iqa_cli.images.formats.heif import Properties, read_primary
from iqa_cli.images.stored import Header, Samples, Stored


def read_header(data: bytes) -> Header:
    """Read the container. Its own turns count and an EXIF orientation does not, as the format lays down."""
    image = read_primary(data)

    def decode() -> Stored:
        samples = _transformed(imagecodecs.avif_decode(data, index=0, numthreads=1), image.properties)
        return Stored(samples, 2 ** _depth(image.properties) - 1, profile=image.profile)

    return Header(image.width, image.height, decode, image.exif)


def _depth(properties: Properties) -> int:
    flags = dict(properties)[b"av1C"][2]
    return 12 if flags & 0x20 else 10 if flags & 0x40 else 8


def _transformed(samples: Samples, properties: Properties) -> Samples:
    for kind, body in properties:
        if kind == b"clap":
            samples = _cropped(samples, body)
        elif kind == b"irot":
            samples = np.rot90(samples, body[0] & 3)
        elif kind == b"imir":
            samples = np.flip(samples, axis=body[0] & 1)
    return samples


def _cropped(samples: Samples, aperture: memoryview) -> Samples:
    """The clean aperture is four fractions: its width and height, and how far its centre is off the image's."""
    width, height, across, down = (above / below for above, below in struct.iter_unpack(">iI", aperture))
    top, left = round(down + (samples.shape[0] - height) / 2), round(across + (samples.shape[1] - width) / 2)
    cropped = samples[top : top + round(height), left : left + round(width)]
    if min(top, left) < 0 or cropped.size == 0 or cropped.shape[:2] != (round(height), round(width)):
        raise ValueError("its crop lies outside the image")
    return cropped
