"""The nested boxes in which AVIF, HEIC, JPEG XL and JPEG 2000 files are wrapped."""

from collections.abc import Iterator

from iqa_cli.images.refusals import Truncated


def boxes(data: bytes | memoryview) -> Iterator[tuple[bytes, memoryview]]:
    """The type and content of each box. A box that is cut short ends the list, as stray bytes at the end would."""
    view = memoryview(data)
    while len(view) >= 8:
        size, kind, start = int.from_bytes(view[:4]), bytes(view[4:8]), 8
        if size == 1:
            size, start = int.from_bytes(view[8:16]), 16
        size = size or len(view)
        if size > len(view) and kind in (b"meta", b"moov", b"mdat", b"jxlc", b"jxlp", b"jp2h", b"jp2c"):
            raise Truncated
        if not start <= size <= len(view):
            return
        yield kind, view[start:size]
        view = view[size:]


def find(data: bytes | memoryview, *path: bytes) -> memoryview:
    """The content of the first box along a path of nested types; empty if there is none."""
    view = memoryview(data)
    for wanted in path:
        view = next((body for kind, body in boxes(view) if kind == wanted), view[:0])
    return view


class Fields:
    """Reads big-endian numbers one after another."""

    def __init__(self, body: memoryview) -> None:
        self.rest = body

    def take(self, size: int) -> int:
        """The next number, of so many bytes."""
        if size > len(self.rest):
            raise ValueError("a box ends too soon")
        number, self.rest = int.from_bytes(self.rest[:size]), self.rest[size:]
        return number
