"""The linear colour spaces of a lightness and two opponent axes in which the colour metrics work."""

from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.filters import automatic_factor, reduce

Space = Sequence[tuple[float, float, float]]

YIQ = (0.299, 0.587, 0.114), (0.596, -0.274, -0.322), (0.211, -0.523, 0.312)
MN = (0.30, 0.04, -0.35), (0.34, -0.60, 0.17)
"""The two chromatic axes of the Gaussian colour model."""


def mix(space: Space, r: Plane, g: Plane, b: Plane) -> list[Plane]:
    """One plane for each row of weights."""
    return [red * r + green * g + blue * b for red, green, blue in space]


@cached
def reduced_channels(rgb: Array) -> Array:
    """R, G and B along the first axis, reduced by the automatic factor with a zero border."""
    return np.ascontiguousarray(np.moveaxis(reduce(rgb, automatic_factor(rgb.shape), "zero"), -1, 0))
