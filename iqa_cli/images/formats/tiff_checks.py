"""Making sure that a TIFF page has the data for all its pixels.

tifffile leaves out the tags that it cannot read, and paints empty strips black. Several of its decoders fill in a strip
that stops early, or leave it to whatever was in memory. Here a tile counts as a strip.
"""

import math
import struct
from collections.abc import Iterator

import imagecodecs
import numpy as np
from tifffile import COMPRESSION, FILLORDER, PLANARCONFIG, TiffPage

from iqa_cli.errors import InputError
from iqa_cli.images.formats.tiff_pages import read_directory
from iqa_cli.images.refusals import damaged_file, truncated_file

_ESSENTIAL_TAGS = {
    258,  # BitsPerSample
    259,  # Compression
    262,  # PhotometricInterpretation
    273,  # StripOffsets
    274,  # Orientation
    277,  # SamplesPerPixel
    278,  # RowsPerStrip
    279,  # StripByteCounts
    284,  # PlanarConfiguration
    317,  # Predictor
    320,  # ColorMap
    324,  # TileOffsets
    325,  # TileByteCounts
    338,  # ExtraSamples
    339,  # SampleFormat
    347,  # JPEGTables
    529,  # YCbCrCoefficients
    530,  # YCbCrSubSampling
    532,  # ReferenceBlackWhite
}
_TILE_PIXELS_ALWAYS_ALLOWED = 2**26

_JPEG = (COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
_JPEG_END_MARKER = b"\xff\xd9"

_JPEG_XR = (COMPRESSION.JPEGXR, COMPRESSION.JPEGXR_NDPI)
_JPEG_XR_EXTENT_TAGS = (0xBCC0, 0xBCC1)  # Where the coded image starts, and its size.

_FAX = (COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4)
_FAX_END_OF_BLOCK = "000000000001" * 2
# The decoder passes over codes that do not fit the row, so it takes a variety for one to fit wherever a cut falls.
_FAX_FILLERS = [
    bytes.fromhex(codes) * 4 for codes in ("ffffff", "1d0e8743a1d0e8", "7df7df", "3d71d4", "0f", "00013555", "072cd8")
]

_LZW_CLEAR = 256
_LZW_END = 257
_LZW_SHORT_CODES = 254  # So many codes at the start of a strip have 9 bits.


def check_layout(page: TiffPage, data: bytes) -> None:
    """Check that the tags can be read, and that they point to data for every strip."""
    listed_tags, _ = read_directory(page, data)
    unreadable = _ESSENTIAL_TAGS.intersection(listed_tags).difference(page.tags.keys())
    if unreadable:
        raise ValueError(f"tag {min(unreadable)} cannot be read")
    if page.samplesperpixel > 1 and page.planarconfig not in (PLANARCONFIG.CONTIG, PLANARCONFIG.SEPARATE):
        raise damaged_file("its channels are neither interleaved nor planar")  # tifffile would fill only the first.
    if any(start + size > len(data) for start, size in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise truncated_file()
    strip_count = math.prod(page.chunked)
    if len(page.dataoffsets) < strip_count and not page.is_contiguous:
        raise ValueError("some strips or tiles are missing")
    if 0 in page.dataoffsets[:strip_count] or 0 in page.databytecounts[:strip_count]:
        cause = "some strips or tiles are empty, as in a sparse or an unfinished TIFF"
        raise InputError(cause, "convert it to PNG, or write it again in full")
    if page.tilewidth * page.tilelength > max(_TILE_PIXELS_ALWAYS_ALLOWED, 4 * page.imagewidth * page.imagelength):
        raise ValueError("its tiles are far larger than the image")


def check_strips(page: TiffPage, data: bytes) -> None:
    """Check the strips for the flaws that their decoder would let pass."""
    if page.compression == COMPRESSION.LZW:
        _check_lzw(page, data)
    if not _are_strips_whole(page, data):
        raise truncated_file()


def read_strips(page: TiffPage, data: bytes) -> Iterator[bytes]:
    """The bytes of each strip, as they are stored."""
    extents = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    for start, size in extents[: math.prod(page.chunked)]:
        yield data[start : start + size]


def in_usual_bit_order(page: TiffPage, strip: bytes) -> bytes:
    """The bytes with their most significant bit first."""
    return bytes(imagecodecs.bitorder_decode(strip)) if page.fillorder == FILLORDER.LSB2MSB else strip


def _are_strips_whole(page: TiffPage, data: bytes) -> bool:
    if page.compression in _JPEG and not page.jpegheader:
        return all(_is_whole_jpeg(strip, page.jpegtables) for strip in read_strips(page, data))
    if page.compression in _JPEG_XR:
        return all(_is_whole_jpeg_xr(strip) for strip in read_strips(page, data))
    if page.compression in _FAX:
        return all(_is_whole_fax(page, strip, index) for index, strip in enumerate(read_strips(page, data)))
    if page.is_contiguous and not page.is_subsampled:  # It would be read in one piece, whatever follows it.
        return sum(page.databytecounts) >= page.nbytes
    return True


def _is_whole_jpeg(strip: bytes, tables: bytes | None) -> bool:
    if strip.rfind(_JPEG_END_MARKER) > strip.find(b"\xff\xda") > 0:  # The end marker follows the start of a scan.
        return True
    from iqa_cli.images.formats.jpeg_scans import has_every_pixel

    return has_every_pixel((tables or b"").removesuffix(_JPEG_END_MARKER) + strip)


def _is_whole_jpeg_xr(strip: bytes) -> bool:
    """The strip is a file with a directory like TIFF's."""
    (directory,) = struct.unpack_from("<4xI", strip)
    (count,) = struct.unpack_from("<H", strip, directory)
    tags = dict(struct.iter_unpack("<H6xI", strip[directory + 2 :][: 12 * count]))
    return sum(tags[tag] for tag in _JPEG_XR_EXTENT_TAGS) <= len(strip)


def _is_whole_fax(page: TiffPage, strip: bytes, index: int) -> bool:
    """Most strips end in a code that says so. In the others, filler shows only if the decoder was still reading."""
    last_bits = f"{int.from_bytes(in_usual_bit_order(page, strip[-4:])):032b}"
    if last_bits.rstrip("0").endswith(_FAX_END_OF_BLOCK):
        return True
    pixels = np.asarray(page.decode(strip, index)[0])
    for filler in _FAX_FILLERS:
        with_filler, _, _ = page.decode(strip + in_usual_bit_order(page, filler), index)
        if not np.array_equal(pixels, np.asarray(with_filler)):
            return False
    return True


def _check_lzw(page: TiffPage, data: bytes) -> None:
    """The decoder trusts the code after a clear code. Early in a strip, a wrong one leads it to unset memory."""
    size = math.ceil(9 * _LZW_SHORT_CODES / 8)
    extents = zip(page.dataoffsets, page.databytecounts, strict=True)
    heads = b"".join(data[start : start + min(size, length)].ljust(size, b"\0") for start, length in extents)
    rows = np.frombuffer(in_usual_bit_order(page, heads), np.uint8).reshape(-1, size).astype(np.uint16)
    byte, bit = np.divmod(9 * np.arange(_LZW_SHORT_CODES, dtype=np.uint16), 8)
    first, second = rows[:, byte], rows[:, byte + 1]
    codes = (first << 8 | second) >> (7 - bit) & 511
    is_old_style = codes[:, 0] != _LZW_CLEAR  # The first writers filled each byte from its other end.
    codes[is_old_style] = (second[is_old_style] << 8 | first[is_old_style]) >> bit & 511
    for strip, index in np.argwhere((codes[:, :-1] == _LZW_CLEAR) & (codes[:, 1:] > _LZW_END)):
        if _LZW_END not in codes[strip, :index]:
            raise damaged_file("a strip has an impossible LZW code")
