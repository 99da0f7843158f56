"""Finding the picture among the pages of a TIFF file, which may hold thumbnails, a pyramid and masks as well."""

import io
import math
import struct
from itertools import islice
from typing import NamedTuple

from tifffile import PHOTOMETRIC, TiffFile, TiffPage, TiffPages

from iqa_cli.errors import InputError
from iqa_cli.images.refusals import several_images, truncated_file

_CANON_RAW_SIGNATURE = b"II*\0\x10\0\0\0CR"
_MOST_PAGES = 64  # More than any pyramid has, and an end to pages that link in a circle.
_MOST_LISTED = 10_000  # The same end, for a file that is known to have several pictures.


class Pages(NamedTuple):
    """The pages that matter.

    Attributes:
        main: The picture.
        first: The file's first page, which may be a thumbnail that carries the picture's orientation and profile.
        possible_thumbnails: Pages that have the size of a thumbnail, but no flag. Only their pixels can tell.
    """

    main: TiffPage
    first: TiffPage
    possible_thumbnails: list[TiffPage]


def find_pages(file: io.BytesIO, data: bytes) -> Pages:
    """Find the picture, and refuse a file whose tags show that it has several."""
    tiff = _open(file)
    pages = _list_pages(tiff.pages)
    if not pages:
        raise truncated_file()
    if tiff.is_dng or data.startswith(_CANON_RAW_SIGNATURE):
        raise _camera_raw()
    candidates = [picture for page in pages for picture in _pictures_of(page, data)] or pages
    *others, main = sorted(candidates, key=_area)
    if main.imagedepth > 1 or _declared_images(tiff) > 1:
        raise several_images("pages")
    if not all(_is_much_smaller(page, main) and _has_same_shape(page, main) for page in others):
        raise several_images("pages")
    return Pages(main, pages[0], others)


def list_pictures(file: io.BytesIO, data: bytes) -> list[TiffPage]:
    """Every picture of a file that has several; none if some of its images have no page of their own."""
    tiff = _open(file)
    pages = [page.aspage() for page in islice(tiff.pages, _MOST_LISTED + 1)]
    pictures = [picture for page in pages for picture in _pictures_of(page, data)]
    is_volume = any(picture.imagedepth > 1 for picture in pictures)
    return [] if is_volume or len(pages) > _MOST_LISTED or _declared_images(tiff) > len(pictures) else pictures


def read_directory(page: TiffPage, data: bytes) -> tuple[list[int], int]:
    """The tags that a page lists, and where the next page starts."""
    layout = page.parent.tiff
    (count,) = struct.unpack_from(layout.tagnoformat, data, page.offset)
    entry = f"H{layout.tagsize - 2}x"  # The tag's number, and padding in place of the rest.
    next_page_field = layout.offsetformat[1:]  # Without its byte order.
    fields = layout.byteorder + entry * count + next_page_field
    *tags, next_page = struct.unpack_from(fields, data, page.offset + layout.tagnosize)
    return tags, next_page


def _open(file: io.BytesIO) -> TiffFile:
    return TiffFile(file, is_lsm=False, is_ndpi=False, is_scanimage=False)


def _pictures_of(page: TiffPage, data: bytes) -> list[TiffPage]:
    """The page, or its SubIFDs if it is their thumbnail, as in TIFF/EP. Flagged copies and masks are left out."""
    _, next_page = read_directory(page, data)
    subpages = _list_pages(page.pages)
    if next_page >= len(data) or len(subpages) < len(page.subifds or ()):
        raise truncated_file()
    if any(each.photometric == PHOTOMETRIC.CFA for each in [page, *subpages]):
        raise _camera_raw()
    subpictures = [subpage for subpage in subpages if _is_full_size(subpage)]
    if not _is_full_size(page) or any(_is_much_smaller(page, subpage) for subpage in subpictures):
        return subpictures
    return [page, *(subpage for subpage in subpictures if _area(subpage) > _area(page))]


def _camera_raw() -> InputError:
    return InputError("this is a camera's raw file", "develop it to TIFF or PNG")


def _list_pages(chain: TiffPages | None) -> list[TiffPage]:
    if not chain:
        return []
    pages = [page.aspage() for page in islice(chain, _MOST_PAGES + 1)]
    if len(pages) > _MOST_PAGES:
        raise several_images("pages")
    return pages


def _is_full_size(page: TiffPage) -> bool:
    return not page.is_reduced and not page.is_mask


def _area(page: TiffPage) -> int:
    return page.imagewidth * page.imagelength


def _is_much_smaller(page: TiffPage, picture: TiffPage) -> bool:
    """Whether the page is no larger than the next level of a pyramid would be."""
    half_width, half_height = math.ceil(picture.imagewidth / 2), math.ceil(picture.imagelength / 2)
    return page.imagewidth <= half_width and page.imagelength <= half_height and _area(page) < _area(picture)


def _has_same_shape(page: TiffPage, picture: TiffPage) -> bool:
    """Whether one scale gives both of the page's sides to within a pixel."""
    across, down = page.imagewidth / picture.imagewidth, page.imagelength / picture.imagelength
    return abs(across - down) < 1 / picture.imagewidth + 1 / picture.imagelength


def _declared_images(tiff: TiffFile) -> int:
    """ImageJ, MetaMorph and tifffile may store a whole stack behind one page."""
    if '"truncated": true' in (tiff.pages.first.shaped_description or ""):
        return tiff.series[0].size // tiff.pages.first.size
    if tiff.is_stk:
        return int((tiff.stk_metadata or {}).get("NumberPlanes", 1))
    return int((tiff.imagej_metadata or {}).get("images", 1))
