"""What the test file costs, whatever its reference. These say nothing of quality, so `-m all` leaves them out."""

from typing import NamedTuple

from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric


class FileFacts(NamedTuple):
    """What is known of a test file. A fact is None where it has no such thing, or nobody has asked for it.

    Attributes:
        size: In bytes; None for an image that was given as pixels.
        pixel_count: That of all its frames; None for a file that is not decoded.
    """

    size: int | None
    pixel_count: int | None = None
    colour_count: int | None = None


@metric(better="lower", range="1 and up", takes="file", decimals=0, title="Bytes")
def bytes(file: FileFacts) -> int:
    """File size, in bytes.

    The length of the whole test file, with its metadata.
    """
    if file.size is None:
        raise UndefinedScore("an array or a Pillow image has no file size; give the file's path or its bytes")
    return file.size


@metric(better="lower", range="above 0", takes="file", decimals=3, title="bpp")
def bpp(file: FileFacts) -> float:
    """Bits per pixel: the file's size for each of its pixels.

    8 × bytes / (width × height), with the test image's own width and height, before it is fitted or cropped.
    """
    return 8 * bytes(file) / _decoded(file.pixel_count)


@metric(better="lower", range="0 and up", takes="file", decimals=0, title="Colours")
def colours(file: FileFacts) -> int:
    """Distinct visible colours: how many entries a palette would need.

    The test image's samples are counted as its file has them, at full depth and before any conversion. Fully
    transparent pixels do not count, and one colour at two opacities counts twice.
    """
    return _decoded(file.colour_count)


def _decoded(fact: int | None) -> int:
    if fact is None:
        raise UndefinedScore("the file is compared by bytes, so its pixels are not read")
    return fact
