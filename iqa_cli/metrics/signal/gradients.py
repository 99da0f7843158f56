"""Gradient magnitudes with a zero border. Each operator is the weights (corner, side) of its first column."""

from iqa_cli.kernels.twins import gradient_magnitude

__all__ = ["PREWITT", "SCHARR", "SOBEL", "gradient_magnitude"]

PREWITT = 1 / 3, 1 / 3
SCHARR = 3 / 16, 10 / 16
SOBEL = 1 / 4, 2 / 4
