"""TIFF, by tifffile. The tags decide what the samples mean, never the shape of the array."""

import io
import struct

import imagecodecs
import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffFile, TiffPage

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
_MOST_PAGES = 64  # More than any pyramid has, and an end to pages that link in a circle.


def read_header(data: bytes) -> Header:
    """Find the one page that is neither a reduced copy nor a mask."""
    page = _main_page(data)
    if page.photometric not in _COLOUR_CHANNELS:
        model = getattr(page.photometric, "name", page.photometric)
        raise Refusal(f"its TIFF colour model ({model}) is not supported; export it as RGB")
    if any(start + size > len(data) for start, size in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise Truncated
    if page.tilewidth * page.tilelength > max(2**26, 4 * page.imagewidth * page.imagelength):
        raise ValueError("its tiles are far larger than the image")
    return Header(page.imagewidth, page.imagelength, lambda: _decode(_main_page(data), data), data)


def _main_page(data: bytes) -> TiffPage:
    tiff = TiffFile(io.BytesIO(data), is_lsm=False, is_ndpi=False, is_scanimage=False)
    pages = []
    for index, page in enumerate(tiff.pages):
        if index == _MOST_PAGES:
            raise Several("pages")
        pages.append(page.aspage())
    if not pages:
        raise Truncated
    main = [page for page in pages if not page.is_reduced and not page.is_mask] or pages
    if len(main) > 1 or main[0].imagedepth > 1 or _declared_images(tiff) > 1:
        raise Several("pages")
    if tiff.is_dng or (main[0].is_reduced and main[0].subifds):
        raise Refusal("this is a camera's raw file or a preview of one; develop it to TIFF or PNG")
    if struct.unpack_from(tiff.tiff.offsetformat, data, tiff.pages.next_page_offset or 0)[0] >= len(data):
        raise Truncated
    return main[0]


def _declared_images(tiff: TiffFile) -> int:
    """ImageJ and MetaMorph may store a whole stack behind one page."""
    if tiff.is_stk:
        return int((tiff.stk_metadata or {}).get("NumberPlanes", 1))
    return int((tiff.imagej_metadata or {}).get("images", 1))


def _decode(page: TiffPage, data: bytes) -> Stored:
    orientation = int(page.tags.valueof("Orientation", 1))
    if page.photometric == PHOTOMETRIC.YCBCR and (
        page.compression not in _JPEG or page.planarconfig != PLANARCONFIG.CONTIG
    ):
        return Stored(_rgb_by_libtiff(page, data, orientation), profile=page.iccprofile, orientation=orientation)
    colour, alpha, premultiplied = _split(page, _samples(page))
    white = _white(page)
    if page.photometric == PHOTOMETRIC.CIELAB:
        colour = _from_lab(colour)
    if page.photometric == PHOTOMETRIC.PALETTE:
        colour = _palette(page)[colour[..., 0]]
        alpha = alpha.astype(colour.dtype) * (np.iinfo(colour.dtype).max // (white or 1))
        white = None
    return Stored(
        np.dstack([colour, alpha]) if alpha.size else colour,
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


def _split(page: TiffPage, samples: Samples) -> tuple[Samples, Samples, bool]:
    """The colour channels, the alpha channel or none, and whether the colours are premultiplied.

    A spare channel beside colour is passed over. Beside gray, it is more likely another band of the data.
    """
    channels = _COLOUR_CHANNELS[page.photometric]
    spare = samples.shape[2] - channels
    kinds = page.extrasamples or ((EXTRASAMPLE.UNASSALPHA,) if spare == 1 else ())  # OpenCV omits the tag.
    alphas = [index for index, kind in enumerate(kinds[:spare]) if kind != EXTRASAMPLE.UNSPECIFIED][:1]
    if spare < 0 or (channels == 1 and spare > len(alphas)):
        raise Refusal(f"its {samples.shape[2]} channels are not gray, RGB or CMYK; save each as its own file")
    alpha = samples[..., [channels + index for index in alphas]]
    return samples[..., :channels], alpha, any(kinds[index] == EXTRASAMPLE.ASSOCALPHA for index in alphas)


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
