"""The definition of the kernel in c/channels.c."""

import numpy as np

from iqa_cli.arrays import Array


def split_channels(rgb: Array) -> Array:
    """The 3×H×W planes of H×W×3 uint8 pixels."""
    return np.ascontiguousarray(rgb.transpose(2, 0, 1))
