"""Files and arrays become upright sRGB pixels here. No other folder decodes an image.

`files.py` reads a file's bytes, a module in `formats/` decodes them to `Stored` samples, and `conversion.py` makes a
`Picture` of those. `arrays.py` starts from an array in place of a file.
"""

from iqa_cli.images.arrays import from_array
from iqa_cli.images.compositing import Colour, composite, parse_colour
from iqa_cli.images.files import ImageFile, decode_bytes, open_image, read_image
from iqa_cli.images.fitting import fit
from iqa_cli.images.formats.registry import format_for_name, format_of, is_image_name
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
