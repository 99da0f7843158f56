"""A TIFF strip that lacks pixels is refused, whatever its decoder would make of it."""

import numpy as np
import pytest

from iqa_cli.errors import InputError

from .handmade import first_strip, subsampled_tiff, with_tags
from .makers import noise, pillow, read, tiff

RGB = noise(12, 16, 3, bits=2) * 80
BILEVEL = noise(20, 24) > 127

CODECS = [None, "lzw", "zlib", "packbits", "lzma", "zstd", "webp", "png", "jpeg", "jpeg2000", "jpegxl", "jpegxr"]
WRITERS = {
    **{str(codec): lambda codec=codec: tiff(RGB, compression=codec) for codec in CODECS},
    **{
        codec: lambda codec=codec: pillow(BILEVEL, "TIFF", compression=codec)
        for codec in ("tiff_ccitt", "group3", "group4")
    },
    **{
        f"ycbcr-{codec}": lambda codec=codec: pillow(RGB, "TIFF", "YCbCr", compression=codec)
        for codec in ("raw", "tiff_lzw", "packbits", "tiff_adobe_deflate")
    },
    "subsampled": lambda: subsampled_tiff(RGB[..., 0]),
    "jpeg-tables": lambda: pillow(RGB, "TIFF", compression="jpeg"),
    "strips": lambda: tiff(RGB, compression="zlib", rowsperstrip=4),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_short_strip_is_refused_unless_no_pixel_is_lost(name):
    data = WRITERS[name]()
    whole = read(data)
    _, (size, *other_sizes) = first_strip(data)
    for shorter in {*range(0, size, 1 + size // 40), *range(size - 8, size)}:
        try:
            picture = read(with_tags(data, StripByteCounts=(shorter, *other_sizes)))
        except InputError:
            continue
        assert np.array_equal(picture.pixels, whole.pixels), shorter


def test_subsampled_ycbcr():
    assert np.array_equal(read(subsampled_tiff(RGB[..., 0])).pixels, RGB[..., [0, 0, 0]])


def test_a_jpeg_strip_needs_no_end_marker():
    data = WRITERS["jpeg-tables"]()
    _, (size,) = first_strip(data)
    assert np.array_equal(read(with_tags(data, StripByteCounts=size - 2)).pixels, read(data).pixels)


def test_an_empty_tile_is_not_painted_black():
    data = with_tags(tiff(noise(16, 32), tile=(16, 16)), TileByteCounts=(256, 0))
    with pytest.raises(InputError, match="tiles are empty"):
        read(data)


@pytest.mark.parametrize("name", ["lzw", "ycbcr-tiff_lzw"])
def test_an_lzw_code_that_is_not_yet_defined(name):
    data = bytearray(WRITERS[name]())
    start, _ = first_strip(data)
    data[start + 1] |= 0x60  # The top bits of the second code.
    with pytest.raises(InputError, match="impossible LZW code"):
        read(data)


@pytest.mark.parametrize("value", [0, 3])
@pytest.mark.parametrize("name", ["lzw", "webp", "strips"])
def test_channels_that_are_neither_interleaved_nor_planar(name, value):
    with pytest.raises(InputError, match="neither interleaved nor planar"):
        read(with_tags(WRITERS[name](), PlanarConfiguration=value))
