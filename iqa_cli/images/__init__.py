"""Files and arrays to upright sRGB pixels; the only place that decodes."""

from iqa_cli.images.adjust import Colour, composite, fit, parse_colour
from iqa_cli.images.arrays import from_array
from iqa_cli.images.files import ImageFile, decode_bytes, open_image, read_image
from iqa_cli.images.formats import format_for_name, format_of, is_image_name
from iqa_cli.images.options import ReadOptions
from iqa_cli.images.picture import Picture, Pixels
from iqa_cli.images.writing import write_image

__all__ = [
    "Colour",
    "ImageFile",
    "Picture",
    "Pixels",
    "ReadOptions",
    "composite",
    "decode_bytes",
    "fit",
    "format_for_name",
    "format_of",
    "from_array",
    "is_image_name",
    "open_image",
    "parse_colour",
    "read_image",
    "write_image",
]
