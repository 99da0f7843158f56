"""Whatever a test gives, as a PNG file. That file is both what is judged and what becomes the reference."""

import os

from iqa_cli.images import ReadOptions, decode_bytes, format_of, from_array, open_image
from iqa_cli.images.in_memory import content_of
from iqa_cli.images.writing import png_of

_NAME = "the snapshot"


def as_png(image: object, options: ReadOptions) -> bytes:
    """A sound PNG file is kept byte for byte, unless the options change how it is read."""
    if isinstance(image, str | os.PathLike):
        file = open_image(os.fsdecode(image), options)
        content, picture = file.data, file.decode()
    elif (given := content_of(image, _NAME)) is not None:
        content, picture = given, decode_bytes(given, _NAME, options)
    else:
        return png_of(from_array(image, _NAME, options))
    return content if format_of(content) == "png" and options == ReadOptions() else png_of(picture)
