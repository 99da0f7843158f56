"""The list of image formats, and telling them apart by their content or by their extensions."""

import importlib
import os
import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from iqa_cli.images.stored import Header


class Format(NamedTuple):
    """An image format.

    Attributes:
        module: The module in this folder that reads it. It is imported, with its decoder, only when a file needs it.
        extensions: Its extensions, without dots and separated by spaces.
        signature: A regular expression for its first bytes.
    """

    name: str
    module: str
    extensions: str
    signature: bytes

    def read_header(self, data: bytes) -> Header:
        """Read the header of a file in this format."""
        return _header_reader(self.module)(data)


@cache
def _header_reader(module: str) -> Callable[[bytes], Header]:
    return importlib.import_module(f"{__package__}.{module}").read_header


# The first that matches counts, so the formats with vague signatures come last.
FORMATS = (
    Format("png", "png", "png apng", rb"\x89PNG"),
    Format("jpeg", "jpeg", "jpg jpeg jpe jfif jif pjpeg mpo", rb"\xff\xd8\xff"),
    Format("tiff", "tiff", "tif tiff btf tf8 ptif", rb"II[*+]\0|MM\0[*+]"),
    Format("webp", "webp", "webp", rb"RIFF....WEBP"),
    Format("gif", "gif", "gif", rb"GIF8[79]a"),
    Format("bmp", "bmp", "bmp dib", rb"(BM.{12})?[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0(.{4}|.{8})\x01\0"),
    Format("pnm", "pnm", "ppm pgm pbm pnm pam pfm", rb"P[1-7Ff][\s#]"),
    Format("avif", "avif", "avif avifs", rb"....ftyp(avi[fs]|(mif1|msf1|miaf)(....){1,8}avi[fs])"),
    Format("heic", "heic", "heic heif hif heics heifs", rb"....ftyp(hei[cxms]|hev[cxms]|mif1|msf1)"),
    Format("jxl", "jxl", "jxl", rb"\xff\x0a|\0\0\0\x0cJXL "),
    Format("jp2", "jpeg2000", "jp2 j2k j2c jpc jpf jpx jph jhc", rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  "),
    Format("qoi", "qoi", "qoi", rb"qoif"),
    Format("psd", "psd", "psd", rb"8BPS"),
    Format("dds", "pillow", "dds", rb"DDS \x7c"),
    Format("blp", "pillow", "blp", rb"BLP[12]"),
    Format("icns", "pillow", "icns", rb"icns"),
    Format("sgi", "pillow", "sgi rgb rgba bw", rb"\x01\xda[\0\x01]"),
    Format("sun", "pillow", "ras", rb"\x59\xa6\x6a\x95"),
    Format("msp", "pillow", "msp", rb"DanM|LinS"),
    Format("xpm", "pillow", "xpm", rb"/\* XPM \*/"),
    Format("xbm", "pillow", "xbm", rb"\s*#define \S+_width "),
    Format("pcx", "pillow", "pcx", rb"\x0a[\0\x02\x03\x05]\x01[\x01\x02\x04\x08]"),
    Format("dcx", "pillow", "dcx", rb"\xb1\x68\xde\x3a"),
    Format("ico", "ico", "ico", rb"\0\0\x01\0[^\0]\0"),
    Format("tga", "pillow", "tga icb vda vst", rb".[\0\x01][\x01-\x03\x09-\x0b].{13}[\x01\x08\x10\x18\x20]"),
)

VECTOR_FORMATS = ("svg", "svgz", "pdf", "eps", "ps", "emf", "wmf")
"""Each is named by its extension. None is decoded, so a check compares them by their bytes."""


def _index_by_extension() -> dict[str, str]:
    names = {}
    for file_format in FORMATS:
        for extension in file_format.extensions.split():
            names[f".{extension}"] = file_format.name
    return names


_BY_EXTENSION = _index_by_extension()


def identify(data: bytes) -> Format | None:
    """The format that the content is in."""
    for file_format in FORMATS:
        if re.match(file_format.signature, data, re.DOTALL):
            return file_format
    return None


def format_of(data: bytes) -> str | None:
    """The name of the format that the content is in.

    >>> format_of(b"GIF89a"), format_of(b"<svg/>")
    ('gif', None)
    """
    file_format = identify(data)
    return file_format.name if file_format else None


def format_for_name(name: str) -> str | None:
    """The name of the format that a file's extension promises.

    >>> format_for_name("holiday/DSC_1.JPG"), format_for_name("logo.svg")
    ('jpeg', None)
    """
    _, extension = os.path.splitext(name)
    return _BY_EXTENSION.get(extension.lower())


def is_image_name(name: str) -> bool:
    """Whether any decoder knows the file's extension."""
    return format_for_name(name) is not None


def vector_format_for_name(name: str) -> str | None:
    """The name of the vector format that a file's extension promises.

    >>> vector_format_for_name("plots/Loss.SVG"), vector_format_for_name("loss.png")
    ('svg', None)
    """
    extension = os.path.splitext(name)[1].lower().removeprefix(".")
    return extension if extension in VECTOR_FORMATS else None
