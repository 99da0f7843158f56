"""Decoding HEIC, by pillow-heif.

It crops, rotates and mirrors as the container says. An EXIF orientation only repeats that, and is ignored.
"""

import io
from typing import cast

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images.colour.code_points import CodePoints
from iqa_cli.images.colour.space import ColourSpace
from iqa_cli.images.formats.heif_colour import read_colour_label
from iqa_cli.images.formats.heif_container import read_primary_image
from iqa_cli.images.stored import Header, Stored


def read_header(data: bytes) -> Header:
    """Read the container, which works without the optional heif extra."""
    image = read_primary_image(data)
    profile = read_colour_label(image.properties, in_stream=CodePoints())
    return Header(image.width, image.height, lambda: _decode(data, profile), image.exif)


def _decode(data: bytes, profile: bytes | ColourSpace) -> Stored:
    try:
        import pillow_heif
    except ImportError:
        raise InputError("reading HEIC needs the heif extra", "run `pip install '.[heif]'` in a clone of iqa") from None
    file = pillow_heif.open_heif(io.BytesIO(data), convert_hdr_to_8bit=False, hdr_to_16bit=False)
    image = file[file.primary_index]
    bit_depth = cast(int, image.info["bit_depth"])
    return Stored(np.asarray(image), 2**bit_depth - 1, premultiplied=image.premultiplied_alpha, profile=profile)
