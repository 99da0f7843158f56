"""HEIC, by pillow-heif, which crops, turns and mirrors as the container says. EXIF's orientation only repeats that."""

import io
from typing import cast

import numpy as np

from iqa_cli.images.formats.heif import read_primary
from iqa_cli.images.refusals import Refusal
from iqa_cli.images.stored import Header, Stored


def read_header(data: bytes) -> Header:
    """Read the container, which needs no extra."""
    image = read_primary(data)
    return Header(image.width, image.height, lambda: _decode(data)._replace(profile=image.profile), image.exif)


def _decode(data: bytes) -> Stored:
    try:
        import pillow_heif
    except ImportError:
        raise Refusal("reading HEIC needs the heif extra; run `pip install '.[heif]'` in a clone of iqa") from None
    file = pillow_heif.open_heif(io.BytesIO(data), convert_hdr_to_8bit=False, hdr_to_16bit=False)
    image = file[file.primary_index]
    depth = cast(int, image.info["bit_depth"])
    return Stored(np.asarray(image), 2**depth - 1, premultiplied=image.premultiplied_alpha)
