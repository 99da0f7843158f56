"""TIFF, by tifffile. The tags decide what the samples mean, never the shape of the array."""

import io
import math
import struct
from itertools import islice

import imagecodecs
import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffFile, TiffPage, TiffPages

from iqa_cli.images.layout import upright
from iqa_cli.images.refusals import Refusal, Several, Truncated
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
_TAGS_FOR_PIXELS = {  # Layout, depth, coding, palette and profile.
    *(258, 259, 262, 273, 274, 277, 278, 279, 284, 317, 320, 324, 325, 338, 339, 347, 529, 530, 532, 34675)
}
_CANON_RAW = b"II*\0\x10\0\0\0CR"
_MOST_PAGES = 64  # More than any pyramid has, and an end to pages that link in a circle.


def read_header(data: bytes) -> Header:
    """Find the one page that is neither a reduced copy nor a mask."""
    with io.BytesIO(data) as file:  # Closing it lets go of the bytes, which tifffile's reference cycles would keep.
        page = _main_page(file, data)
        if page.photometric not in _COLOUR_CHANNELS:
            model = getattr(page.photometric, "name", page.photometric)
            raise Refusal(f"its TIFF colour model ({model}) is not supported; export it as RGB")
        _check_whole(page, data)

    def decode() -> Stored:
        with io.BytesIO(data) as file:
            return _decode(_main_page(file, data), data)

    return Header(page.imagewidth, page.imagelength, decode, data)


def _check_whole(page: TiffPage, data: bytes) -> None:
    """tifffile leaves out the tags that it cannot read, and paints missing strips black."""
    if lost := _TAGS_FOR_PIXELS.intersection(_directory(page, data)[0]).difference(page.tags.keys()):
        raise ValueError(f"tag {min(lost)} cannot be read")
    if any(start + size > len(data) for start, size in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise Truncated
    if len(page.dataoffsets) < math.prod(page.chunked) and not page.is_contiguous:
        raise ValueError("some strips or tiles are missing")
    if page.tilewidth * page.tilelength > max(2**26, 4 * page.imagewidth * page.imagelength):
        raise ValueError("its tiles are far larger than the image")


def _directory(page: TiffPage, data: bytes) -> tuple[list[int], int]:
    """The tags that a page lists, and where the next page starts."""
    layout = page.parent.tiff
    (count,) = struct.unpack_from(layout.tagnoformat, data, page.offset)
    fields = layout.byteorder + f"H{layout.tagsize - 2}x" * count + layout.offsetformat[1:]
    *tags, next_page = struct.unpack_from(fields, data, page.offset + layout.tagnosize)
    return tags, next_page


def _main_page(file: io.BytesIO, data: bytes) -> TiffPage:
    tiff = TiffFile(file, is_lsm=False, is_ndpi=False, is_scanimage=False)
    pages = _listed(tiff.pages)
    if not pages or any(_directory(page, data)[1] >= len(data) for page in pages):
        raise Truncated
    below = _listed(pages[0].pages)  # TIFF/EP puts a thumbnail first, and the picture below it.
    if tiff.is_dng or data.startswith(_CANON_RAW) or any(page.photometric == PHOTOMETRIC.CFA for page in pages + below):
        raise Refusal("this is a camera's raw file; develop it to TIFF or PNG")
    if pages[0].is_reduced and len(below) < len(pages[0].subifds or ()):
        raise Truncated
    main = _full_size(pages) or _full_size(below) or pages
    if len(main) > 1 or main[0].imagedepth > 1 or _declared_images(tiff) > 1:
        raise Several("pages")
    return main[0]


def _listed(chain: TiffPages | None) -> list[TiffPage]:
    pages = [page.aspage() for page in islice(chain or (), _MOST_PAGES + 1)]
    if len(pages) > _MOST_PAGES:
        raise Several("pages")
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
    if page.photometric == PHOTOMETRIC.YCBCR and (
        page.compression not in _JPEG or page.planarconfig != PLANARCONFIG.CONTIG
    ):
        return Stored(_rgb_by_libtiff(page, data, orientation), profile=page.iccprofile, orientation=orientation)
    samples, premultiplied = _without_spares(page, _samples(page))
    white = _white(page)
    if page.photometric == PHOTOMETRIC.CIELAB:
        samples = np.dstack([_from_lab(samples[..., :3]), samples[..., 3:].view(np.uint8)])
    if page.photometric == PHOTOMETRIC.PALETTE:
        colour = _palette(page).take(samples[..., 0], axis=0)
        alpha = samples[..., 1:].astype(colour.dtype) * (np.iinfo(colour.dtype).max // (white or 1))
        samples, white = np.dstack([colour, alpha]), None
    return Stored(
        samples,
        white,
        cmyk=page.photometric == PHOTOMETRIC.SEPARATED,
        inverted=page.photometric == PHOTOMETRIC.MINISWHITE and "PhotometricInterpretation" in page.tags,
        premultiplied=premultiplied,
        profile=None if page.photometric == PHOTOMETRIC.CIELAB else page.iccprofile,
        orientation=orientation,
    )


def _samples(page: TiffPage) -> Samples:
    """H×W×C, whether the channels are stored together or as planes."""
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    samples = planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)
    return samples.astype(np.uint8) if samples.dtype == bool else samples


def _white(page: TiffPage) -> int | None:
    """Full scale for unsigned samples. tifffile widens channels of unequal depths to their type."""
    is_unsigned = page.dtype is not None and page.dtype.kind in "ub"
    return 2**page.bitspersample - 1 if is_unsigned and isinstance(page.bitspersample, int) else None


def _without_spares(page: TiffPage, samples: Samples) -> tuple[Samples, bool]:
    """The colour channels and then alpha if there is any, and whether the colours are premultiplied.

    A spare channel beside colour is passed over. Beside gray, it is more likely another band of the data.
    """
    channels = _COLOUR_CHANNELS[page.photometric]
    spare = samples.shape[2] - channels
    kinds = page.extrasamples or ((EXTRASAMPLE.UNASSALPHA,) if spare == 1 else ())  # OpenCV omits the tag.
    alphas = [index for index, kind in enumerate(kinds[:spare]) if kind != EXTRASAMPLE.UNSPECIFIED][:1]
    if spare < 0 or (channels == 1 and spare > len(alphas)):
        raise Refusal(f"its {samples.shape[2]} channels are not gray, RGB or CMYK; save each as its own file")
    if spare > len(alphas):
        samples = samples[..., [*range(channels), *(channels + index for index in alphas)]]
    return samples, any(kinds[index] == EXTRASAMPLE.ASSOCALPHA for index in alphas)


def _palette(page: TiffPage) -> Samples:
    """The colour map, at 8 bits if that is all it holds. Writers widen 8 bits by 257, by 256 or not at all."""
    colours = np.asarray(page.colormap).T
    for factor in (257, 256, 1):
        if not (colours % factor).any() and colours.max() // factor < 256:
            return (colours // factor).astype(np.uint8)
    return colours


def _rgb_by_libtiff(page: TiffPage, data: bytes, orientation: int) -> Samples:
    """YCbCr, with its subsampling and coefficients. libtiff mirrors by the orientation but does not turn; undo that."""
    rgba = imagecodecs.tiff_decode(data, index=page.index, asrgb=True)
    return upright(rgba, (orientation - 1) % 4 + 1)[..., :3]


def _from_lab(lab: Samples) -> Samples:
    from PIL import Image

    if lab.dtype.itemsize > 1:
        raise Refusal("CIELAB of more than 8 bits is not supported; export it as RGB")
    return np.asarray(Image.frombytes("LAB", (lab.shape[1], lab.shape[0]), lab.tobytes()).convert("RGB"))
