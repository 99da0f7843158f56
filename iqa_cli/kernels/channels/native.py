"""The C kernel that splits RGB, with the signature of its twin."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.library import Loops, interleaved


class Native(Loops):
    """twins.py says what the kernel computes."""

    def split_channels(self, rgb: Array) -> Array:
        planes = np.empty((3, *rgb.shape[:2]), np.uint8)
        self._call("split_channels", interleaved(rgb, np.uint8), rgb.size // 3, planes)
        return planes
