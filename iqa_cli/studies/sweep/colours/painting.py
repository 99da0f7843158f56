"""Giving each pixel a colour of a palette."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.colours.histogram import Histogram
from iqa_cli.studies.sweep.colours.spaces import UNIT, nearest, to_points


def paint(colours: Histogram, palette: Array, *, dither: bool, alpha: Array | None = None) -> Array:
    """The image in the palette's N×3 bytes: each pixel the nearest colour, with or without error diffusion."""
    centres = to_points(palette, colours.space)
    if dither:
        return palette.take(_floyd_steinberg(colours, centres, alpha), axis=0)
    return palette.take(nearest(colours.points, centres), axis=0).take(colours.index, axis=0)


def _floyd_steinberg(colours: Histogram, centres: Array, alpha: Array | None) -> Array:
    """Each pixel's centre, when its error goes 7/16 to the right, and 3/16, 5/16 and 1/16 to the row below.

    The pixels on a line x + 2y = t depend only on the three lines before it, so a line is done at a time. The result is
    that of the usual scan, row by row from the left. A clear pixel has no error to pass on.
    """
    height, width = colours.index.shape
    chosen = np.empty((height, width), np.uint16)
    last = second = third = np.zeros((height + 1, 3))  # The errors on those lines; row y's is at y + 1.
    for t in range(width + 2 * height - 2):
        top, bottom = max((t - width) // 2 + 1, 0), min(t // 2 + 1, height)
        y = np.arange(top, bottom)
        x, above, here = t - 2 * y, slice(top, bottom), slice(top + 1, bottom + 1)
        carried = (7 * last[here] + 3 * last[above] + 5 * second[above] + third[above]) / 16
        wanted = np.rint(colours.points.take(colours.index[y, x], axis=0) + carried).clip(0, 255 * UNIT)
        chosen[y, x] = found = nearest(wanted, centres)
        last, second, third = np.zeros_like(last), last, second
        last[here] = wanted - centres.take(found, axis=0)
        if alpha is not None:
            last[here][alpha[y, x] == 0] = 0
    return chosen
