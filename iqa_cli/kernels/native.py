"""The C kernels, with the signatures of their twins."""

import ctypes
import functools
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import twins
from iqa_cli.kernels.library import as_c, as_plane, new_stack, require
from iqa_cli.kernels.srgb import LUMA, RGB_TO_XYZ, linearise

_COMPACT, _DOUBLE, _ANY = "Bf", "d", "Bfd"
_LINEAR = linearise(np.arange(256, dtype=np.float32))  # In float32, so that a level gives the same bits as a float.
_MATRIX = RGB_TO_XYZ.astype(np.float32)


class Native:
    """The kernels of one instruction set. twins.py says what each computes."""

    def __init__(self, library: ctypes.CDLL, instruction_set: str) -> None:
        self._library = library
        self._suffix = "_" + instruction_set

    def _call(self, name: str, *arguments: object) -> None:
        getattr(self._library, name + self._suffix)(*map(as_c, arguments))

    def _sums(self, name: str, count: int, *arguments: object) -> Array:
        """Call a kernel that adds its results to the zeros in its last argument."""
        out = (ctypes.c_double * count)()
        self._call(name, *arguments, out)
        return np.asarray(out)

    def channel(self, rgb: Array, which: int) -> Plane:
        if rgb.dtype != np.uint8:
            return twins.channel(rgb, which)
        out = np.empty(rgb.shape[:2], np.uint8)
        self._call("channel", _interleaved(rgb, np.uint8), out.size, which, out)
        return out

    def rounded_luma(self, rgb: Array) -> Plane:
        out = np.empty(rgb.shape[:2], np.uint8)
        self._call("rounded_luma", _interleaved(rgb, np.uint8), out.size, LUMA, out)
        return out

    def lab(self, rgb: Array, out: Sequence[Plane | None]) -> None:
        require(len(out) == 3 and all(p is None or (p.shape == rgb.shape[:2] and p.dtype == np.float32) for p in out))
        if rgb.dtype == np.uint8:
            self._call("lab", _interleaved(rgb, np.uint8), rgb.size // 3, _LINEAR, _MATRIX, *out)
        else:
            self._call("lab", _interleaved(linearise(rgb), np.float32), rgb.size // 3, None, _MATRIX, *out)

    def error_sums(self, x: Plane, y: Plane) -> Array:
        if x.shape == y.shape and x.flags.c_contiguous and y.flags.c_contiguous:
            x, y = x.reshape(1, -1), y.reshape(1, -1)  # One long row spares the short ones' overhead.
        return self._sums("error_sums", 8, *_alike(_COMPACT, x, y))

    def ssim_loss(self, x: Plane, y: Plane, taps: Array, c1: float, c2: float) -> Array:
        require(twins.ssim_takes(taps.tolist()))
        planes, window, constants = _alike(_COMPACT, x, y), _doubles(taps, len(taps)), (float(c1), float(c2))
        if len(taps) == 8 and c2 < 1e-4 and not x.dtype == y.dtype == np.uint8:  # Float would round x + y too much.
            return self._sums("ssim_loss_double", 2, *planes, window, *constants)
        return self._sums("ssim_loss", 2, *planes, window, len(taps), *constants)

    def window_statistics(self, x: Plane, y: Plane, taps: Array) -> Array:
        n, (height, width) = len(taps), x.shape
        require(x.shape == y.shape and 0 < n <= min(height, width))
        planes, source = new_stack(2, height, width + 7)
        planes[0, :, :width], planes[1, :, :width], planes[:, :, width:] = x, y, 0
        (sums, spare), (maps, out) = new_stack(1, 5, 128 + n + 8), new_stack(5, height - n + 1, width - n + 1)
        sums.fill(0)
        self._call("window_statistics", source, _doubles(taps, n), n, spare, out)
        return maps

    def pixel_information(self, variance_x: Plane, variance_y: Plane, covariance: Plane) -> Array:
        return self._sums("pixel_information", 2, *_alike(_DOUBLE, variance_x, variance_y, covariance))

    def halve(self, plane: Plane) -> Plane:
        out = np.empty([(side + 1) // 2 for side in plane.shape], np.float32)
        self._call("halve", as_plane(plane, _COMPACT), out)
        return out

    def gradient_loss(self, x: Plane, y: Plane, corner: float, side: float, c: float, rows: range) -> Array:
        _require_within([rows], [(len(x) + 1) // 2], step=1)
        constants = float(corner), float(side), float(c)
        return self._sums("gradient_loss", 2, *_alike(_COMPACT, x, y), *constants, rows.start, rows.stop)

    def correlate(self, plane: Plane, kernel: Array, rows: range, columns: range) -> Plane:
        _require_within([rows, columns], plane.shape, step=2)
        result, out = new_stack(1, len(rows), len(columns))
        self._call("correlate", as_plane(plane, _ANY), _quadrant(kernel), len(kernel), rows.start, columns.start, out)
        return result[0]

    def subbands(self, plane: Plane, low: Array | None, band: Array, rows: range, columns: range) -> Array:
        _require_within([rows, columns], plane.shape, step=1)
        require(len(band) == 7 and (low is None or len(low) == 5))
        bands, out = new_stack(2, len(rows), len(columns))
        taps = None if low is None else _quadrant(low), _quadrant(band, -1)
        self._call("subbands", as_plane(plane, _ANY), *taps, rows.start, columns.start, out)
        return bands

    def patch_sums(self, band: Plane) -> Array:
        require(band.shape[1] >= 4)
        return self._sums("patch_sums", 90, as_plane(band, _DOUBLE)).reshape(10, 9)

    def block_information(self, c: Plane, d: Plane, n: int, inverse: Array, eigenvalues: Array, noise: Array) -> Array:
        require(c.strides == d.strides and n in (3, 5, 9, 17) and min(c.shape) >= n)
        model = _doubles(inverse, 81), _doubles(eigenvalues, 9), _doubles(noise, 2)
        return self._sums("block_information", 3, *_alike(_DOUBLE, c, d), n, *model)


def _alike(types: str, *planes: Plane) -> list[bytes]:
    require(all(plane.shape == planes[0].shape for plane in planes))
    return [as_plane(plane, types) for plane in planes]


def _doubles(values: Array, count: int) -> bytes:
    require(values.size == count and values.dtype == np.float64)
    return values.tobytes()


def _interleaved(rgb: Array, dtype: type) -> Array:
    require(rgb.dtype == dtype and rgb.shape[2:] == (3,))
    return np.ascontiguousarray(rgb)


def _require_within(positions: list[range], sides: Sequence[int], step: int) -> None:
    for at, side in zip(positions, sides, strict=True):
        require(at and at.step == step and at[0] >= 0 and at[-1] < side)


def _quadrant(kernel: Array, sign: int = 1) -> bytes:
    """C's Taps, for a kernel that is even from top to bottom and takes this sign from left to right."""
    return _fold(_doubles(kernel, len(kernel) ** 2), len(kernel), sign)


@functools.lru_cache(64)
def _fold(taps: bytes, side: int, sign: int) -> bytes:
    kernel, r = np.frombuffer(taps).reshape(side, side), side // 2
    require(
        side % 2 and side <= 13 and np.allclose(kernel[::-1], kernel) and np.allclose(kernel[:, ::-1], sign * kernel)
    )
    return np.pad(kernel[r:, r:].T, (0, 6 - r)).tobytes()
