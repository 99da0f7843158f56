"""Decoding TIFF, by tifffile. The tags decide what the samples mean, never the shape of the array."""

import io
import math
import struct
from itertools import islice

import imagecodecs
import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffFile, TiffPage, TiffPages

from iqa_cli.errors import InputError
from iqa_cli.images.orientation import upright
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import Header, Samples, Stored

_COLOUR_CHANNELS: dict[int, int] = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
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
    34675,  # InterColorProfile
}
_TILE_PIXELS_ALWAYS_ALLOWED = 2**26
_CANON_RAW_SIGNATURE = b"II*\0\x10\0\0\0CR"
_MOST_PAGES = 64  # More than any pyramid has, and an end to pages that link in a circle.


def read_header(data: bytes) -> Header:
    """Find the one page that is neither a reduced copy nor a mask."""
    with io.BytesIO(data) as file:  # Closing it lets go of the bytes, which tifffile's reference cycles would keep.
        page = _main_page(file, data)
        if page.photometric not in _COLOUR_CHANNELS:
            model = getattr(page.photometric, "name", page.photometric)
            raise InputError(f"its TIFF colour model ({model}) is not supported", "export it as RGB")
        _check_complete(page, data)

    def decode() -> Stored:
        with io.BytesIO(data) as file:
            return _decode(_main_page(file, data), data)

    return Header(page.imagewidth, page.imagelength, decode, data)


def _check_complete(page: TiffPage, data: bytes) -> None:
    """tifffile leaves out the tags that it cannot read, and paints missing strips black."""
    listed_tags, _ = _read_directory(page, data)
    unreadable = _ESSENTIAL_TAGS.intersection(listed_tags).difference(page.tags.keys())
    if unreadable:
        raise ValueError(f"tag {min(unreadable)} cannot be read")
    if any(start + size > len(data) for start, size in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise truncated_file()
    if len(page.dataoffsets) < math.prod(page.chunked) and not page.is_contiguous:
        raise ValueError("some strips or tiles are missing")
    if page.tilewidth * page.tilelength > max(_TILE_PIXELS_ALWAYS_ALLOWED, 4 * page.imagewidth * page.imagelength):
        raise ValueError("its tiles are far larger than the image")


def _read_directory(page: TiffPage, data: bytes) -> tuple[list[int], int]:
    """The tags that a page lists, and where the next page starts."""
    layout = page.parent.tiff
    (count,) = struct.unpack_from(layout.tagnoformat, data, page.offset)
    entry = f"H{layout.tagsize - 2}x"  # The tag's number, and padding in place of the rest.
    next_page_field = layout.offsetformat[1:]  # Without its byte order.
    fields = layout.byteorder + entry * count + next_page_field
    *tags, next_page = struct.unpack_from(fields, data, page.offset + layout.tagnosize)
    return tags, next_page


def _main_page(file: io.BytesIO, data: bytes) -> TiffPage:
    tiff = TiffFile(file, is_lsm=False, is_ndpi=False, is_scanimage=False)
    pages = _list_pages(tiff.pages)
    if not pages:
        raise truncated_file()
    for page in pages:
        _, next_page = _read_directory(page, data)
        if next_page >= len(data):
            raise truncated_file()
    subpages = _list_pages(pages[0].pages)  # TIFF/EP puts a thumbnail first, and the picture in a SubIFD of it.
    if _is_camera_raw(tiff, pages + subpages, data):
        raise InputError("this is a camera's raw file", "develop it to TIFF or PNG")
    if pages[0].is_reduced and len(subpages) < len(pages[0].subifds or ()):
        raise truncated_file()
    candidates = _full_size(pages) or _full_size(subpages) or pages
    if len(candidates) > 1 or candidates[0].imagedepth > 1 or _declared_images(tiff) > 1:
        raise several_images("pages")
    return candidates[0]


def _is_camera_raw(tiff: TiffFile, pages: list[TiffPage], data: bytes) -> bool:
    if tiff.is_dng or data.startswith(_CANON_RAW_SIGNATURE):
        return True
    return any(page.photometric == PHOTOMETRIC.CFA for page in pages)


def _list_pages(chain: TiffPages | None) -> list[TiffPage]:
    if not chain:
        return []
    pages = [page.aspage() for page in islice(chain, _MOST_PAGES + 1)]
    if len(pages) > _MOST_PAGES:
        raise several_images("pages")
    return pages


def _full_size(pages: list[TiffPage]) -> list[TiffPage]:
    return [page for page in pages if not page.is_reduced and not page.is_mask]


def _declared_images(tiff: TiffFile) -> int:
    """ImageJ, MetaMorph and tifffile may store a whole stack behind one page."""
    if '"truncated": true' in (tiff.pages.first.shaped_description or ""):
        return tiff.series[0].size // tiff.pages.first.size
    if tiff.is_stk:
        return int((tiff.stk_metadata or {}).get("NumberPlanes", 1))
    return int((tiff.imagej_metadata or {}).get("images", 1))


def _decode(page: TiffPage, data: bytes) -> Stored:
    orientation = int(page.tags.valueof("Orientation", 1))
    is_interleaved_jpeg = page.compression in _JPEG and page.planarconfig == PLANARCONFIG.CONTIG
    if page.photometric == PHOTOMETRIC.YCBCR and not is_interleaved_jpeg:
        return Stored(_decode_ycbcr(page, data, orientation), profile=page.iccprofile, orientation=orientation)
    samples, premultiplied = _drop_extra_channels(page, _decode_samples(page))
    white = _white_value(page)
    if page.photometric == PHOTOMETRIC.CIELAB:
        samples = np.dstack([_lab_to_rgb(samples[..., :3]), samples[..., 3:].view(np.uint8)])
    if page.photometric == PHOTOMETRIC.PALETTE:
        samples = _apply_palette(page, samples, white)
        white = None
    return Stored(
        samples,
        white,
        cmyk=page.photometric == PHOTOMETRIC.SEPARATED,
        inverted=page.photometric == PHOTOMETRIC.MINISWHITE and "PhotometricInterpretation" in page.tags,
        premultiplied=premultiplied,
        profile=None if page.photometric == PHOTOMETRIC.CIELAB else page.iccprofile,
        orientation=orientation,
    )


def _decode_samples(page: TiffPage) -> Samples:
    """H×W×C, whether the channels are stored together or as planes."""
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    is_interleaved = len(planes) == 1
    samples = planes[0] if is_interleaved else np.moveaxis(planes[..., 0], 0, -1)
    return samples.astype(np.uint8) if samples.dtype == bool else samples


def _white_value(page: TiffPage) -> int | None:
    """Full scale for unsigned samples. tifffile widens channels of unequal depths to their type."""
    is_unsigned = page.dtype is not None and page.dtype.kind in "ub"
    if is_unsigned and isinstance(page.bitspersample, int):
        return 2**page.bitspersample - 1
    return None


def _drop_extra_channels(page: TiffPage, samples: Samples) -> tuple[Samples, bool]:
    """The colour channels and then alpha if there is any, and whether the colours are premultiplied.

    An extra channel beside colour is dropped. Beside gray, it is more likely another band of the data, and is refused.
    """
    channels = _COLOUR_CHANNELS[page.photometric]
    extra = samples.shape[2] - channels
    kinds = page.extrasamples
    if not kinds and extra == 1:  # OpenCV omits the tag.
        kinds = (EXTRASAMPLE.UNASSALPHA,)
    alpha_indices = [index for index, kind in enumerate(kinds[:extra]) if kind != EXTRASAMPLE.UNSPECIFIED]
    wanted = list(range(channels))
    premultiplied = False
    if alpha_indices:
        wanted.append(channels + alpha_indices[0])
        premultiplied = kinds[alpha_indices[0]] == EXTRASAMPLE.ASSOCALPHA
    has_unwanted = samples.shape[2] > len(wanted)
    if extra < 0 or (channels == 1 and has_unwanted):
        raise InputError(f"its {samples.shape[2]} channels are not gray, RGB or CMYK", "save each as its own file")
    if has_unwanted:
        samples = samples[..., wanted]
    return samples, premultiplied


def _apply_palette(page: TiffPage, samples: Samples, white: int | None) -> Samples:
    """RGB in place of the indices. Alpha, if there is any, is scaled to the palette's bit depth."""
    colour = _read_palette(page).take(samples[..., 0], axis=0)
    alpha = samples[..., 1:].astype(colour.dtype) * (np.iinfo(colour.dtype).max // (white or 1))
    return np.dstack([colour, alpha])


def _read_palette(page: TiffPage) -> Samples:
    """The colour map, at 8 bits if that is all it holds. Writers widen 8 bits by 257, by 256 or not at all."""
    colours = np.asarray(page.colormap).T
    for factor in (257, 256, 1):
        if not (colours % factor).any() and colours.max() // factor < 256:
            return (colours // factor).astype(np.uint8)
    return colours


def _decode_ycbcr(page: TiffPage, data: bytes, orientation: int) -> Samples:
    """Decode YCbCr to RGB by libtiff, which knows its subsampling and coefficients."""
    rgba = imagecodecs.tiff_decode(data, index=page.index, asrgb=True)
    # libtiff flips by the orientation but does not transpose, so it takes 5 to 8 for 1 to 4. Flipping again undoes it.
    flips = (orientation - 1) % 4 + 1
    return upright(rgba, flips)[..., :3]


def _lab_to_rgb(lab: Samples) -> Samples:
    from PIL import Image

    if lab.dtype.itemsize > 1:
        raise InputError("CIELAB of more than 8 bits is not supported", "export it as RGB")
    height, width = lab.shape[:2]
    image = Image.frombytes("LAB", (width, height), lab.tobytes())
    return np.asarray(image.convert("RGB"))
