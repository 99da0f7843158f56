"""An image at half size, one strip at a time, so that a metric's many passes over it stay in the CPU cache."""

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import strips


def half_shape(image: Array) -> tuple[int, int]:
    """The height and width of the halved image. Odd sides round up."""
    return (image.shape[0] + 1) // 2, (image.shape[1] + 1) // 2


def half_strips(image: Array) -> list[range]:
    """The rows of the halved image, cut into strips."""
    return strips(half_shape(image), pixels=2**16)


def halved_rows(image: Array, rows: range, margin: int) -> list[Plane]:
    """Those rows of each channel's 2×2 means, in float32, with a margin all round that is zero beyond the image."""
    half_height, _ = half_shape(image)
    top = max(rows.start - margin, 0)
    bottom = min(rows.stop + margin, half_height)
    part = image[2 * top : 2 * bottom]
    planes = [part] if part.ndim == 2 else [kernels.channel(part, which) for which in range(3)]
    zeros_above = top - (rows.start - margin)
    zeros_below = rows.stop + margin - bottom
    return [np.pad(kernels.halve(plane), ((zeros_above, zeros_below), (margin, margin))) for plane in planes]
