"""What the kernels of colour difference compute. Each takes colours with L*, a* and b* along the first axis."""

import numpy as np

from iqa_cli.arrays import Array


def cie76(x: Array, y: Array) -> Array:
    """ΔE76, the distance in CIELAB."""
    return np.sqrt(((x - y) ** 2).sum(axis=0))


def ciede2000(x: Array, y: Array) -> Array:
    """ΔE00 with kL = kC = kH = 1, by the formulas of Sharma, Wu and Dalal."""
    from skimage.color import deltaE_ciede2000

    return deltaE_ciede2000(x, y, channel_axis=0)
