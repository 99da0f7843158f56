"""Decoding TIFF, by tifffile. The tags decide what the samples mean, never the shape of the array."""

import io
from collections.abc import Iterator

import numpy as np
from tifffile import EXTRASAMPLE, PHOTOMETRIC, TiffPage

from iqa_cli.errors import InputError
from iqa_cli.images.colour.space import DAMAGED_PROFILE, ColourSpace
from iqa_cli.images.formats.tiff_checks import check_layout, check_strips
from iqa_cli.images.formats.tiff_kinds import COLOUR_CHANNELS, check_kind, is_plain_ycbcr
from iqa_cli.images.formats.tiff_pages import Pages, find_pages, list_pictures, read_directory
from iqa_cli.images.formats.tiff_ycbcr import decode_ycbcr
from iqa_cli.images.refusals import several_images, unsupported_kind
from iqa_cli.images.stored import Frames, Header, Samples, Stored

_ICC_PROFILE_TAG = 34675


def read_header(data: bytes) -> Header:
    """Find the one page that is neither a reduced copy nor a mask."""
    with io.BytesIO(data) as file:  # Closing it lets go of the bytes, which tifffile's reference cycles would keep.
        pages = find_pages(file, data)
        for page in [pages.main, *pages.possible_thumbnails]:
            check_layout(page, data)
            check_kind(page, data)

    def decode() -> Stored:
        with io.BytesIO(data) as file:
            return _decode_picture(find_pages(file, data), data)

    return Header(pages.main.imagewidth, pages.main.imagelength, decode, data)


def read_frames(data: bytes) -> Frames | None:
    """The pages of a file that has several, as frames that take no time."""
    with io.BytesIO(data) as file:
        pages = list_pictures(file, data)
        for page in pages:
            check_layout(page, data)
            check_kind(page, data)
    if not pages:
        return None

    def decode() -> Iterator[tuple[Stored, float]]:
        with io.BytesIO(data) as file:
            for page in list_pictures(file, data):
                yield _decode_picture(Pages(page, page, []), data), 0

    return Frames(len(pages), None, max(page.imagewidth * page.imagelength for page in pages), decode)


def _decode_picture(pages: Pages, data: bytes) -> Stored:
    """The main page. Where it has no orientation or profile of its own, it has those of the first."""
    main, first = pages.main, pages.first
    picture = _decode_page(main, data)
    if pages.possible_thumbnails:
        from iqa_cli.images.formats.thumbnails import are_thumbnails

        if not are_thumbnails([_decode_page(page, data) for page in pages.possible_thumbnails], picture):
            raise several_images("pages")
    orientation = main.tags.valueof("Orientation", first.tags.valueof("Orientation", 1))
    profile = _read_profile(main, data) or _read_profile(first, data)
    is_converted = main.photometric == PHOTOMETRIC.CIELAB
    return picture._replace(profile=None if is_converted else profile, orientation=int(orientation))


def _read_profile(page: TiffPage, data: bytes) -> bytes | ColourSpace | None:
    """tifffile leaves out a tag that it cannot read."""
    listed_tags, _ = read_directory(page, data)
    if _ICC_PROFILE_TAG in listed_tags and not isinstance(page.iccprofile, bytes):
        return DAMAGED_PROFILE
    return page.iccprofile


def _decode_page(page: TiffPage, data: bytes) -> Stored:
    check_strips(page, data)
    if is_plain_ycbcr(page):
        return Stored(decode_ycbcr(page, data))
    samples, other_bands, premultiplied = _split_channels(page, _decode_samples(page))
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
        other_bands=other_bands,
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


def _split_channels(page: TiffPage, samples: Samples) -> tuple[Samples, Samples | None, bool]:
    """The colour channels followed by any alpha, the other bands, and whether the colours are premultiplied.

    Beside gray, another band is likely to matter as much as the first, so the file is refused.
    """
    channels = COLOUR_CHANNELS[page.photometric]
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
    others = [index for index in range(samples.shape[2]) if index not in wanted]
    if extra < 0 or (channels == 1 and others):
        remedy = "convert it to one of those, or save each channel as its own file"
        raise InputError(f"its {samples.shape[2]} channels are not gray, RGB or CMYK", remedy)
    if not others:
        return samples, None, premultiplied
    return samples[..., wanted], samples[..., others], premultiplied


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


def _lab_to_rgb(lab: Samples) -> Samples:
    from PIL import Image

    if lab.dtype.itemsize > 1:
        raise unsupported_kind("CIELAB of more than 8 bits", "convert it to RGB")
    height, width = lab.shape[:2]
    image = Image.frombytes("LAB", (width, height), lab.tobytes())
    return np.asarray(image.convert("RGB"))
