"""GIF, by Pillow."""

from PIL.GifImagePlugin import GifImageFile

from iqa_cli.images.formats.pillow import header_by
from iqa_cli.images.stored import Header


def read_header(data: bytes) -> Header:
    """Read the size, and look for a second frame."""
    return header_by(GifImageFile, data)
