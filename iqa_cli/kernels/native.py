"""The C kernels, with the signatures of their twins."""

import functools
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import twins
from iqa_cli.kernels.cell_twins import BLOCK, CELL, CREEP
from iqa_cli.kernels.library import Loops, as_plane, as_planes, interleaved, new_stack, require
from iqa_cli.kernels.srgb import LUMA, RGB_TO_XYZ, linearise

# The types that a kernel's planes may have, as NumPy's codes: B is uint8, f is float32 and d is float64.
_BYTES = "B"
_COMPACT = "Bf"
_DOUBLE = "d"
_ANY = "Bfd"

# This table is computed in float32, so that a level gives the same bits whether it comes as a byte or as a float.
_LINEAR_LIGHT = linearise(np.arange(256, dtype=np.float32))
_RGB_TO_XYZ = RGB_TO_XYZ.astype(np.float32)


class Native(Loops):
    """twins.py and cell_twins.py say what each kernel computes."""

    def channel(self, rgb: Array, which: int) -> Plane:
        if rgb.dtype != np.uint8:
            return twins.channel(rgb, which)
        out = np.empty(rgb.shape[:2], np.uint8)
        self._call("channel", interleaved(rgb, np.uint8), out.size, which, out)
        return out

    def split_channels(self, rgb: Array) -> Array:
        planes = np.empty((3, *rgb.shape[:2]), np.uint8)
        self._call("split_channels", interleaved(rgb, np.uint8), rgb.size // 3, planes)
        return planes

    def rounded_luma(self, rgb: Array) -> Plane:
        out = np.empty(rgb.shape[:2], np.uint8)
        self._call("rounded_luma", interleaved(rgb, np.uint8), out.size, LUMA, out)
        return out

    def studio_luma(self, rgb: Array, rounded: bool) -> Plane:
        if rgb.dtype != np.uint8:
            return twins.studio_luma(rgb, rounded)
        out = np.empty(rgb.shape[:2], np.uint8 if rounded else np.float32)
        self._call("rounded_studio_luma" if rounded else "studio_luma", interleaved(rgb, np.uint8), out.size, out)
        return out

    def lab(self, rgb: Array, out: Sequence[Plane | None]) -> None:
        require(len(out) == 3)
        for plane in out:
            if plane is not None:
                require(plane.shape == rgb.shape[:2] and plane.dtype == np.float32)
        if rgb.dtype == np.uint8:
            self._call("lab", interleaved(rgb, np.uint8), rgb.size // 3, _LINEAR_LIGHT, _RGB_TO_XYZ, *out)
        else:
            self._call("lab", interleaved(linearise(rgb), np.float32), rgb.size // 3, None, _RGB_TO_XYZ, *out)

    def error_sums(self, x: Plane, y: Plane) -> Array:
        if x.shape == y.shape and x.flags.c_contiguous and y.flags.c_contiguous:
            x, y = x.reshape(1, -1), y.reshape(1, -1)  # One long row spares the short ones' overhead.
        return self._sums("error_sums", 8, *as_planes(_COMPACT, x, y))

    def squared_error(self, x: Array, y: Array) -> float:
        require(x.shape == y.shape and x.dtype == y.dtype == np.uint8)
        return self._sum("squared_error", np.ascontiguousarray(x), np.ascontiguousarray(y), x.size)

    def ssim_loss(self, x: Plane, y: Plane, taps: Array, c1: float, c2: float) -> Array:
        require(twins.ssim_takes(taps.tolist()))
        planes = as_planes(_COMPACT, x, y)
        window = _doubles(taps, len(taps))
        both_bytes = x.dtype == y.dtype == np.uint8
        if len(taps) == 8 and c2 < 1e-4 and not both_bytes:  # This is UQI, for which float rounds x + y too much.
            return self._sums("ssim_loss_double", 2, *planes, window, float(c1), float(c2))
        return self._sums("ssim_loss", 2, *planes, window, len(taps), float(c1), float(c2))

    def window_statistics(self, x: Plane, y: Plane, taps: Array) -> Array:
        n = len(taps)
        height, width = x.shape
        require(x.shape == y.shape and 0 < n <= min(height, width))
        inputs, inputs_stack = new_stack(2, height, width + 7)
        inputs[0, :, :width] = x
        inputs[1, :, :width] = y
        inputs[:, :, width:] = 0
        scratch, scratch_stack = new_stack(1, 5, 128 + n + 8)  # 128 is TILE in c/windows.c.
        scratch.fill(0)
        maps, maps_stack = new_stack(5, height - n + 1, width - n + 1)
        self._call("window_statistics", inputs_stack, _doubles(taps, n), n, scratch_stack, maps_stack)
        return maps

    def pixel_information(self, variance_x: Plane, variance_y: Plane, covariance: Plane) -> Array:
        return self._sums("pixel_information", 2, *as_planes(_DOUBLE, variance_x, variance_y, covariance))

    def halve(self, plane: Plane) -> Plane:
        out = np.empty([(side + 1) // 2 for side in plane.shape], np.float32)
        self._call("halve", as_plane(plane, _COMPACT), out)
        return out

    def gradient_loss(self, x: Plane, y: Plane, corner: float, side: float, c: float, rows: range) -> Array:
        _require_within([rows], [(len(x) + 1) // 2], step=1)
        constants = float(corner), float(side), float(c)
        return self._sums("gradient_loss", 2, *as_planes(_COMPACT, x, y), *constants, rows.start, rows.stop)

    def correlate(self, plane: Plane, kernel: Array, rows: range, columns: range) -> Plane:
        _require_within([rows, columns], plane.shape, step=2)
        out = np.empty((len(rows), len(columns)))
        place = rows.start, columns.start
        self._call("correlate", as_plane(plane, _ANY), _quadrant(kernel), *place, as_plane(out, _DOUBLE))
        return out

    def pyramid_level(
        self, plane: Plane, low: Array | None, band: Array, next_low: Array, rows: range, columns: range, out: Plane
    ) -> Array:
        _require_within([rows, columns], plane.shape, step=1)
        require(out.shape == (len(rows[::2]), len(columns[::2])) and out.flags.writeable)
        require(len(band) == 7 and (low is None or len(low) == 5))
        low_taps = _quadrant(np.ones((1, 1)) if low is None else low)
        taps = low_taps + _quadrant(band, across=-1) + _quadrant(band.T, down=-1) + _quadrant(next_low)
        margin = twins.PYRAMID_MARGIN
        bands, stack = new_stack(2, len(rows) + 2 * margin, len(columns) + 2 * margin)
        place = rows.start - margin, columns.start - margin
        self._call("pyramid_level", as_plane(plane, _ANY), taps, low is not None, *place, stack, as_plane(out, _DOUBLE))
        return bands

    def patch_sums(self, band: Plane) -> Array:
        require(band.shape[1] >= 4)
        return self._sums("patch_sums", 90, as_plane(band, _DOUBLE)).reshape(10, 9)

    def block_information(self, c: Plane, d: Plane, n: int, inverse: Array, eigenvalues: Array, noise: Array) -> Array:
        require(n in (3, 5, 9, 17) and min(c.shape) >= n)
        model = _doubles(inverse, 81), _doubles(eigenvalues, 9), _doubles(noise, 2)
        return self._sums("block_information", 3, *as_planes(_DOUBLE, c, d), n, *model)

    def cell_differences(self, x: Array, y: Array) -> Array:
        rows = [interleaved(image, np.uint8).reshape(len(image), -1) for image in (x, y)]
        maps = np.zeros((2, *(-(-side // CELL) for side in x.shape[:2])), np.int32)
        self._call("cell_differences", *as_planes(_BYTES, *rows), maps)
        return maps

    def mirrored_planes(self, rgb: Array, rows: range, columns: range) -> Array:
        require(rgb.size and rows.step == columns.step == 1)
        planes = np.empty((4, len(rows), len(columns)), np.uint8)
        window = rows.start, len(rows), columns.start, len(columns)
        self._call("mirrored_planes", interleaved(rgb, np.uint8), *rgb.shape[:2], *window, planes)
        return planes

    def block_offsets(self, x: Plane, y: Plane) -> Array:
        require(all(side % BLOCK == 2 for side in x.shape) and y.shape == (len(x), x.shape[1] + 2 * CREEP))
        offsets = np.zeros([side // BLOCK for side in x.shape], np.int8)
        self._call("block_offsets", as_plane(x, _BYTES), as_plane(y, _BYTES), offsets)
        return offsets

    def cell_ink(self, plane: Plane, wanted: Array) -> Array:
        maps = _cell_maps(1, plane, np.int32)
        self._call("cell_ink", as_plane(plane, _BYTES), _cell_mask(wanted, maps), maps)
        return maps[0]

    def cell_edges(self, plane: Plane, wanted: Array) -> Array:
        maps = _cell_maps(2, plane, np.int32)
        self._call("cell_edges", as_plane(plane, _BYTES), _cell_mask(wanted, maps), maps)
        return maps

    def cell_misfit(self, x: Plane, y: Plane, wanted: Array) -> Array:
        maps = _cell_maps(2, x, np.int32)
        self._call("cell_misfit", *as_planes(_BYTES, x, y), _cell_mask(wanted, maps), maps)
        return maps

    def cell_colours(self, xs: Sequence[Plane], ys: Sequence[Plane], wanted: Array) -> Array:
        require(len(xs) == len(ys) == 3)
        maps = _cell_maps(12, xs[0], np.float32)
        self._call("cell_colours", b"".join(as_planes(_BYTES, *xs, *ys)), _cell_mask(wanted, maps), maps)
        return maps


def _cell_maps(count: int, plane: Plane, dtype: type) -> Array:
    """Maps of zeros, with one for each cell inside a plane's margin."""
    require(all(side % CELL == 0 and side > 2 * CELL for side in plane.shape))
    return np.zeros((count, *(side // CELL - 2 for side in plane.shape)), dtype)


def _cell_mask(wanted: Array, maps: Array) -> Array:
    require(wanted.dtype == bool and wanted.shape == maps.shape[1:])
    return np.ascontiguousarray(wanted)


def _doubles(values: Array, count: int) -> bytes:
    require(values.size == count and values.dtype == np.float64)
    return values.tobytes()


def _require_within(positions: list[range], sides: Sequence[int], step: int) -> None:
    for indices, side in zip(positions, sides, strict=True):
        require(indices and indices.step == step and indices[0] >= 0 and indices[-1] < side)


def _quadrant(kernel: Array, across: int = 1, down: int = 1) -> bytes:
    """C's Taps, for a kernel that takes these signs when it is reflected from left to right and from top to bottom."""
    return _cached_quadrant(_doubles(kernel, len(kernel) ** 2), len(kernel), across, down)


@functools.lru_cache(64)
def _cached_quadrant(taps: bytes, side: int, across: int, down: int) -> bytes:
    """The kernel comes as bytes because an array cannot be the key of a cache."""
    kernel = np.frombuffer(taps).reshape(side, side)
    require(side % 2 == 1 and side <= 9)
    require(np.array_equal(kernel[::-1], down * kernel) and np.array_equal(kernel[:, ::-1], across * kernel))
    radius = side // 2
    quadrant = np.zeros((5, 5))
    quadrant[: radius + 1, : radius + 1] = kernel[radius:, radius:]
    return quadrant.tobytes()
