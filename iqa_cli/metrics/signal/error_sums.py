"""The sums from which every pixel-error measure follows."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Plane
from iqa_cli.parallel import parallel_map, strips


class ErrorSums(NamedTuple):
    """Sums over the samples x of the reference and y of the test image, with d = x − y."""

    samples: float
    d: float
    abs_d: float
    dd: float
    xx: float
    xy: float
    yy: float
    max_abs_d: float
    max_x: float

    @classmethod
    def between(cls, x: Plane, y: Plane) -> "ErrorSums":
        """Of two uint8 or float32 planes."""

        def of_strip(rows: range) -> "ErrorSums":
            part = np.s_[rows.start : rows.stop]
            return cls(x[part].size, *kernels.error_sums(x[part], y[part]).tolist())

        return cls.pooled(parallel_map(of_strip, strips(x.shape, pixels=2**17)))

    @classmethod
    def pooled(cls, parts: Iterable["ErrorSums"]) -> "ErrorSums":
        """Of all the parts' samples together."""
        *sums, largest, peaks = zip(*parts, strict=True)
        return cls._make([*map(sum, sums), max(largest), max(peaks)])
