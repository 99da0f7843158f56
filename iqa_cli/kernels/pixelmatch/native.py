"""The C kernel of `pixelmatch`, with the signature of its twin."""

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.library import Loops, as_planes, interleaved, require


class Native(Loops):
    """twins.py says what the kernel computes."""

    def pixel_verdicts(self, x: Array, y: Array, threshold: float) -> Plane:
        require(0 <= threshold <= 1)
        images = [interleaved(image, x.dtype.type).reshape(len(image), -1) for image in (x, y)]
        verdicts = np.zeros(x.shape[:2], np.uint8)
        self._call("pixel_verdicts", *as_planes("Bf", *images), float(threshold), verdicts)
        return verdicts
