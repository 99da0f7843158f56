"""FLIP, for images of ordinary dynamic range. Its workings are in `perceptual/`."""

from typing import Annotated

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.options import Bounds
from iqa_cli.metrics.registry.record import metric

DEFAULT_PPD = 67.0206
"""A screen 0.7 m wide with 3840 pixels across, seen from 0.7 m."""


@metric(
    better="lower",
    identical=0.0,
    range="0 to 1",
    source="Andersson et al., Proc. ACM Comput. Graph. Interact. Tech. 3(2), 2020; LDR-FLIP 1.7",
    takes="rgb",
    compact=True,
)
def flip(reference: Array, test: Array, *, ppd: Annotated[float, Bounds(2, 1000)] = DEFAULT_PPD) -> float:
    """The visible error of a rendering: what a viewer sees when the two images are swapped in place.

    The mean of C^(1 − F), where C is the difference of the colours after the eye's blur, and F that of the edges and
    points. ppd is the pixels per degree of view; a higher one is a viewer who is further away.

    0 is no difference, and 1 the greatest. Used as a test, the authors' program fails a mean above 0.05. A small
    defect hardly moves the mean, so look at the map too.
    """
    return float(flip_map(reference, test, ppd=ppd).mean(dtype=np.float64))


@over_kept_pixels(flip)
def _flip_of_kept(reference: Array, test: Array, kept: Array, ppd: float) -> float:
    return float(flip_map(reference, test, ppd=ppd).mean(dtype=np.float64, where=kept))


def flip_map(reference: Array, test: Array, *, ppd: float = DEFAULT_PPD) -> Plane:
    """The error of each pixel, in float32, for two arrays of H×W×3 pixels. Its mean is `flip`."""
    from iqa_cli.metrics.perceptual.flip import error_map

    return error_map(reference, test, ppd)
