"""The linear colour spaces in which the colour metrics work. Each has one luminance axis and two chroma axes."""

from collections.abc import Sequence

from iqa_cli.arrays import Plane

Matrix = Sequence[tuple[float, float, float]]
"""The weights of R, G and B for each axis of a colour space."""

Y = (0.299, 0.587, 0.114)
IQ = (0.596, -0.274, -0.322), (0.211, -0.523, 0.312)
YIQ = Y, *IQ

MN = (0.30, 0.04, -0.35), (0.34, -0.60, 0.17)
"""The two chroma axes of the Gaussian colour model."""


def from_rgb(matrix: Matrix, r: Plane, g: Plane, b: Plane) -> list[Plane]:
    """Convert to a colour space, with one plane for each row of its matrix."""
    return [red * r + green * g + blue * b for red, green, blue in matrix]
