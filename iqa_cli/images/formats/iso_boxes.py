"""Parsing the nested boxes in which AVIF, HEIC, JPEG XL and JPEG 2000 files are wrapped."""

from collections.abc import Iterator

from iqa_cli.images.refusals import truncated_file

_HEADER_SIZE = 8
_LARGE_HEADER_SIZE = 16

# Two values of a box's size field have a special meaning.
_REACHES_THE_END = 0
_HAS_64_BIT_SIZE = 1

_ESSENTIAL_BOXES = (b"meta", b"moov", b"mdat", b"jxlc", b"jxlp", b"jp2h", b"jp2c")


def boxes(data: bytes | memoryview) -> Iterator[tuple[bytes, memoryview]]:
    """The type and content of each box.

    A box that is cut short ends the list, as stray bytes at the end would, unless the image cannot do without it.
    """
    view = memoryview(data)
    while len(view) >= _HEADER_SIZE:
        size = int.from_bytes(view[:4])
        kind = bytes(view[4:_HEADER_SIZE])
        header_size = _HEADER_SIZE
        if size == _HAS_64_BIT_SIZE:
            size = int.from_bytes(view[_HEADER_SIZE:_LARGE_HEADER_SIZE])
            header_size = _LARGE_HEADER_SIZE
        if size == _REACHES_THE_END:
            size = len(view)
        if size > len(view) and kind in _ESSENTIAL_BOXES:
            raise truncated_file()
        if not header_size <= size <= len(view):
            return
        yield kind, view[header_size:size]
        view = view[size:]


def find_box(data: bytes | memoryview, *path: bytes) -> memoryview:
    """The content of the first box along a path of nested types; empty if there is none."""
    view = memoryview(data)
    for wanted in path:
        view = _first_box(view, wanted)
    return view


def _first_box(view: memoryview, wanted: bytes) -> memoryview:
    for kind, body in boxes(view):
        if kind == wanted:
            return body
    return memoryview(b"")


class BoxTooShort(ValueError):
    """A box ends before its fields do."""


class FieldReader:
    """Reads a box's big-endian numbers one after another."""

    def __init__(self, body: memoryview) -> None:
        self.rest = body

    def read(self, size: int) -> int:
        """The next number, of so many bytes. A field of no bytes is 0."""
        if size > len(self.rest):
            raise BoxTooShort("a box ends too soon")
        number = int.from_bytes(self.rest[:size])
        self.rest = self.rest[size:]
        return number
