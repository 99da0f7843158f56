"""The sums from which every pixel-error measure follows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import parallel_map, strip_slices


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
    def between(cls, x: Plane, y: Plane, kept: Array | None = None, only_squares: bool = False) -> "ErrorSums":
        """The sums over two uint8 or float32 planes, or over those of their samples that are `kept`.

        Args:
            only_squares: Whether those of `of_squares` would do.
        """
        if only_squares and kept is None and x.dtype == y.dtype == np.uint8:
            return cls.of_squares(x, y)

        def of_strip(rows: slice) -> "ErrorSums":
            xs, ys = x[rows], y[rows]
            if kept is not None:
                xs, ys = xs[kept[rows]][None], ys[kept[rows]][None]
            return cls(xs.size, *kernels.error_sums(xs, ys).tolist())  # The kernel gives the other fields in order.

        strips = [rows for rows in strip_slices(x.shape, pixels=2**17) if kept is None or kept[rows].any()]
        return cls.pooled(parallel_map(of_strip, strips))

    @classmethod
    def of_squares(cls, x: Array, y: Array) -> "ErrorSums":
        """Just `samples` and `dd`, for uint8 arrays of any one shape. The others are NaN."""
        nan = math.nan
        return cls(x.size, nan, nan, kernels.squared_error(x, y), nan, nan, nan, nan, nan)

    @classmethod
    def pooled(cls, parts: Sequence["ErrorSums"]) -> "ErrorSums":
        """The sums over all the parts' samples together."""
        if len(parts) == 1:
            return parts[0]
        samples, d, abs_d, dd, xx, xy, yy, max_abs_d, max_x = zip(*parts, strict=True)
        return cls(sum(samples), sum(d), sum(abs_d), sum(dd), sum(xx), sum(xy), sum(yy), max(max_abs_d), max(max_x))
