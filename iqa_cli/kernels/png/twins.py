"""What the PNG kernels compute, after the PNG specification. All arrays are uint8."""

import numpy as np

from iqa_cli.arrays import Array

NONE, SUB, UP, AVERAGE, PAETH = range(5)


def unfilter(lines: Array, pixel_size: int) -> Array | None:
    """The rows of an image, as H×N bytes; None if a line names a filter that does not exist.

    Args:
        lines: (1 + H)×(1 + N) bytes. The first line is spare. Each other has a filter's number and a filtered row.
            The C builds its result in this memory.
        pixel_size: The bytes of a pixel, or 1 if it has fewer than 8 bits.
    """
    filters = lines[1:, 0].tolist()
    if max(filters) > PAETH:
        return None
    rows = np.pad(lines[1:, 1:], ((1, 0), (pixel_size, 0))).tolist()  # Zeros lie above the image and to its left.
    for kind, above, row in zip(filters, rows, rows[1:], strict=False):
        for i in range(pixel_size, len(row)):
            row[i] = (row[i] + _prediction(kind, row[i - pixel_size], above[i], above[i - pixel_size])) % 256
    return np.array(rows, np.uint8)[1:, pixel_size:]


def _prediction(kind: int, left: int, above: int, corner: int) -> int:
    if kind == PAETH:
        estimate = left + above - corner
        return min(left, above, corner, key=lambda neighbour: abs(neighbour - estimate))
    return {NONE: 0, SUB: left, UP: above, AVERAGE: (left + above) // 2}[kind]


def look_up(rows: Array, width: int, depth: int, palette: Array, channels: int, memory: Array) -> Array:
    """H×W×C pixels from rows of packed indices of 1, 2, 4 or 8 bits: the first channels of a palette of 256×4.

    The C builds its result at the start of `memory`, a row at a time from the top.
    """
    bits = np.unpackbits(rows, axis=1, count=width * depth).reshape(len(rows), width, depth)
    indices = bits @ 2 ** np.arange(depth)[::-1]
    return palette[indices, :channels]


def drop_alpha(rgba: Array) -> Array:
    """H×W×4 pixels without their alpha if all are opaque, and else as they are."""
    return rgba[..., :3] if (rgba[..., 3] == 255).all() else rgba
