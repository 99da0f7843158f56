"""Decoding a TIFF page of YCbCr to RGB, by libtiff, which knows its subsampling and coefficients."""

import math
import struct

import imagecodecs
from tifffile import COMPRESSION, PLANARCONFIG, TIFF, TiffPage

from iqa_cli.images.formats.tiff_checks import in_usual_bit_order, read_strips
from iqa_cli.images.orientation import upright
from iqa_cli.images.refusals import truncated_file
from iqa_cli.images.stored import Samples

_DEFAULT_SUBSAMPLING = (2, 2)


def decode_ycbcr(page: TiffPage, data: bytes) -> Samples:
    """RGB in the order in which the pixels are stored."""
    _check_decompressed_sizes(page, data)
    rgba = imagecodecs.tiff_decode(_with_first_page(page, data), asrgb=True)
    # libtiff flips by the orientation but does not transpose, so it takes 5 to 8 for 1 to 4. Flipping again undoes it.
    orientation = int(page.tags.valueof("Orientation", 1))
    flips = (orientation - 1) % 4 + 1 if orientation in range(1, 9) else 1
    return upright(rgba, flips)[..., :3]


def _with_first_page(page: TiffPage, data: bytes) -> bytes:
    """The file with its header pointing at the page, for libtiff cannot be asked for a SubIFD."""
    layout = page.parent.tiff
    pointer = struct.pack(layout.offsetformat, page.offset)
    start = layout.offsetsize  # The fields before the pointer take as many bytes as it does.
    if data.startswith(pointer, start):
        return data
    return data[:start] + pointer + data[start + len(pointer) :]


def _check_decompressed_sizes(page: TiffPage, data: bytes) -> None:
    """libtiff goes on after a strip that it cannot decode, and leaves its pixels to whatever was in memory."""
    if page.compression == COMPRESSION.JPEG:
        for strip in read_strips(page, data):
            imagecodecs.jpeg8_decode(strip, tables=page.jpegtables)
        return
    decompress = TIFF.DECOMPRESSORS[page.compression]
    width, height = (page.tilewidth, page.tilelength) if page.is_tiled else (page.imagewidth, page.rowsperstrip)
    strips_down = math.ceil(page.imagelength / height)
    for index, strip in enumerate(read_strips(page, data)):
        rows = height if page.is_tiled else min(height, page.imagelength - index % strips_down * height)
        content = decompress(in_usual_bit_order(page, strip), out=_strip_size(page, width, height))
        if len(content) < _strip_size(page, width, rows):
            raise truncated_file()


def _strip_size(page: TiffPage, width: int, height: int) -> int:
    """Interleaved samples come in blocks, which each have the luma of several pixels, one Cb and one Cr."""
    if page.planarconfig == PLANARCONFIG.SEPARATE:
        return width * height
    across, down = page.subsampling or _DEFAULT_SUBSAMPLING
    return math.ceil(width / across) * math.ceil(height / down) * (across * down + 2)
