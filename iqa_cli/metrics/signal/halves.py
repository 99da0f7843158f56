"""An image at half size, a few rows at a time, so that a metric's many passes over them stay in the cache."""

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import strips


def half_strips(image: Array) -> list[range]:
    """Runs of rows of the halved image."""
    return strips(tuple((side + 1) // 2 for side in image.shape[:2]), pixels=2**16)


def halved_rows(image: Array, rows: range, margin: int) -> list[Plane]:
    """Those rows of each channel's 2×2 means, in float32, with a margin all round: zero where the image ends."""
    top, bottom = max(rows.start - margin, 0), min(rows.stop + margin, (len(image) + 1) // 2)
    part = image[2 * top : 2 * bottom]
    planes = [part] if part.ndim == 2 else [kernels.channel(part, which) for which in range(3)]
    missing = (top - rows.start + margin, rows.stop + margin - bottom), (margin, margin)
    return [np.pad(kernels.halve(plane), missing) for plane in planes]


def shifted(padded: Plane, margin: int, down: int, across: int) -> Plane:
    """Each pixel's neighbour at an offset, in a plane that has a margin all round."""
    height, width = padded.shape
    return padded[margin + down : height - margin + down, margin + across : width - margin + across]
