"""Cutting an image into strips of rows, to share among threads and to keep temporary arrays in the CPU cache."""

import functools
import math


def strips(shape: tuple[int, ...], pixels: int = 2**19, multiple: int = 1) -> list[range]:
    """Cut rows into equal strips of about so many pixels, each starting at a multiple of `multiple`.

    The cut depends on the size alone, so sums over strips have the same bits on any number of threads.

    >>> strips((1080, 1920))
    [range(0, 270), range(270, 540), range(540, 810), range(810, 1080)]
    """
    height, width = shape[:2]
    count = max(1, round(height * width / pixels))
    step = max(1, math.ceil(height / (count * multiple))) * multiple
    return [range(top, min(top + step, height)) for top in range(0, height, step)]


@functools.lru_cache(64)
def strip_slices(shape: tuple[int, ...], pixels: int = 2**17) -> tuple[slice, ...]:
    """`strips`, as slices to index an array with. By default, a strip of float32 fits the processor's cache."""
    return tuple(slice(rows.start, rows.stop) for rows in strips(shape, pixels))
