"""The constants of sRGB that the colour kernels and their twins share."""

import numpy as np

from iqa_cli.arrays import Array

LUMA = np.array([0.298936021293775, 0.587043074451121, 0.114020904255103])
"""The weights of MATLAB's rgb2gray, which the authors of SSIM and its successors used."""

PRIMARIES = np.array(
    [[0.4124564, 0.3575761, 0.1804375], [0.2126729, 0.7151522, 0.0721750], [0.0193339, 0.1191920, 0.9503041]]
)
RGB_TO_XYZ = PRIMARIES / PRIMARIES.sum(axis=1, keepdims=True)
"""Linear RGB to X, Y and Z, each relative to D65 white."""


def linearise(levels: Array) -> Array:
    """Linear light in 0..1 from floats on the 0..255 scale. Below 0, outside sRGB's gamut, the curve is mirrored."""
    if levels.min(initial=0) < 0:
        return np.copysign(linearise(np.abs(levels)), levels)
    c = levels / 255
    return np.where(c > 0.04045, ((c + 0.055) / 1.055) ** 2.4, c / 12.92)


def encode(light: Array) -> Array:
    """The inverse of `linearise`.

    >>> encode(linearise(np.array([-40.0, 5.0, 300.0]))).round(6).tolist()
    [-40.0, 5.0, 300.0]
    """
    c = np.abs(light)
    return np.copysign(255 * np.where(c > 0.0031308, 1.055 * c ** (1 / 2.4) - 0.055, 12.92 * c), light)
