"""The sums from which every pixel-error measure follows."""

from collections.abc import Iterable
from typing import NamedTuple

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
    def between(cls, x: Plane, y: Plane, kept: Array | None = None) -> "ErrorSums":
        """The sums over two uint8 or float32 planes, or over those of their samples that are `kept`."""

        def of_strip(rows: slice) -> "ErrorSums":
            xs, ys = x[rows], y[rows]
            if kept is not None:
                xs, ys = xs[kept[rows]][None], ys[kept[rows]][None]
            return cls(xs.size, *kernels.error_sums(xs, ys).tolist())  # The kernel gives the other fields in order.

        strips = [rows for rows in strip_slices(x.shape, pixels=2**17) if kept is None or kept[rows].any()]
        return cls.pooled(parallel_map(of_strip, strips))

    @classmethod
    def pooled(cls, parts: Iterable["ErrorSums"]) -> "ErrorSums":
        """The sums over all the parts' samples together."""
        samples, d, abs_d, dd, xx, xy, yy, max_abs_d, max_x = zip(*parts, strict=True)
        return cls(sum(samples), sum(d), sum(abs_d), sum(dd), sum(xx), sum(xy), sum(yy), max(max_abs_d), max(max_x))
