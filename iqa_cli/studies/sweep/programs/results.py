"""Reading the file that a program wrote."""

from dataclasses import replace

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images import Picture, ReadOptions, decode_bytes, format_of
from iqa_cli.images.colour_count import count_stored_colours
from iqa_cli.studies.sweep.colours.histogram import distinct_colours
from iqa_cli.studies.sweep.colours.palettes import dark_to_light, hex_colours
from iqa_cli.studies.sweep.palette_png import MOST_ENTRIES
from iqa_cli.wording import size

_FEW_GRAYS = 32


def read_result(data: bytes, original: Picture, options: ReadOptions) -> Picture:
    """The picture in a program's file. Its input filled the range of a PNG, whatever --bits or --data-range say."""
    try:
        result = decode_bytes(data, "its result", replace(options, bits=None, data_range=None))
    except InputError as error:
        cause = f"its result cannot be read: {error.problem.cause}"
        raise InputError(cause, "have it write a single image, such as a PNG") from None
    if result.shape != original.shape:
        cause = f"its result is {size(result.shape)} but the image is {size(original.shape)}"
        raise InputError(cause, "have it keep the size")
    return result


def palette_of(result: Picture, data: bytes) -> tuple[str, ...]:
    """The visible colours, if they are few. Any gray photograph has few, so its format must also have palettes."""
    if count_stored_colours(result.pixels, result.alpha) > MOST_ENTRIES:
        return ()
    visible = result.pixels if result.alpha is None else result.pixels[result.alpha > 0][None]
    if not visible.size:
        return ()
    colours, _, _ = distinct_colours(np.rint(visible).astype(np.uint8))
    is_gray = np.ptp(colours, axis=1).max() <= 1  # Decoding YCbCr may round one channel the other way.
    if is_gray and len(colours) > _FEW_GRAYS and format_of(data) not in ("png", "gif"):
        return ()
    return hex_colours(dark_to_light(colours))
