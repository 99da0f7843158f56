"""Pixelmatch: the count of changed pixels that screenshot tests use."""

from typing import Annotated

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.options import Bounds
from iqa_cli.metrics.registry.record import metric
from iqa_cli.parallel import parallel_map, strips

_STRIP_PIXELS = 2**18


@metric(
    better="lower",
    identical=0.0,
    range="0 to the number of pixels",
    source="Mapbox's pixelmatch, version 7.2.0",
    takes="rgb",
    compact=True,
    decimals=0,
    title="Pixelmatch",
)
def pixelmatch(reference: Array, test: Array, *, threshold: Annotated[float, Bounds(0, 1)] = 0.1) -> int:
    """The number of pixels whose colour differs, less those that look like anti-aliasing.

    A pixel differs if 0.5053 ΔY² + 0.299 ΔI² + 0.1957 ΔQ² > 35215 threshold², which by default takes 27 levels of
    gray. The count grows with the image, and 0 is the usual pass mark. A fainter change scores 0, however wide it
    is. Playwright counts in the same way with a threshold of 0.2, which is `pixelmatch:threshold=0.2`.
    """
    from iqa_cli.kernels.pixelmatch.twins import COUNTED

    def count(rows: range) -> int:
        return int(np.count_nonzero(_verdicts(reference, test, rows, threshold) == COUNTED))

    return sum(parallel_map(count, strips(reference.shape, _STRIP_PIXELS)))


@over_kept_pixels(pixelmatch)
def _pixelmatch_of_kept(reference: Array, test: Array, kept: Array, *, threshold: float) -> int:
    return pixelmatch(reference, test, threshold=threshold)  # The other pixels add nothing to a count.


def pixelmatch_map(reference: Array, test: Array, *, threshold: float) -> Plane:
    """For two arrays of H×W×3 pixels, 2 where a pixel is counted, 1 where it differs by anti-aliasing, and else 0."""
    parts = strips(reference.shape, _STRIP_PIXELS)
    return np.vstack(parallel_map(lambda rows: _verdicts(reference, test, rows, threshold), parts))


def _verdicts(reference: Array, test: Array, rows: range, threshold: float) -> Plane:
    """The verdicts on some rows. Samples are neither rounded nor clipped, so that a change beyond 8 bits counts."""
    from iqa_cli.kernels.pixelmatch import pixel_verdicts
    from iqa_cli.kernels.pixelmatch.twins import REACH

    top = max(rows.start - REACH, 0)
    dtype = np.uint8 if reference.dtype == test.dtype == np.uint8 else np.float32
    x, y = (image[top : rows.stop + REACH].astype(dtype, copy=False) for image in (reference, test))
    return pixel_verdicts(x, y, threshold)[rows.start - top : rows.stop - top]
