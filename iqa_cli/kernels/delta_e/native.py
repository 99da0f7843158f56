"""The C kernels of colour difference, with the signatures of their twins. They work in float32."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.kernels.library import Loops, require


class Native(Loops):
    """twins.py says what each kernel computes."""

    def cie76(self, x: Array, y: Array) -> Array:
        return self._differences("cie76", x, y)

    def ciede2000(self, x: Array, y: Array) -> Array:
        return self._differences("ciede2000", x, y)

    def _differences(self, name: str, x: Array, y: Array) -> Array:
        require(x.shape == y.shape and len(x) == 3)
        out = np.empty(x.shape[1:], np.float32)
        self._call(name, np.ascontiguousarray(x, np.float32), np.ascontiguousarray(y, np.float32), out.size, out)
        return out
