"""The C kernels, with the signatures of their twins. ctypes releases the GIL during each call.

The C trusts its arguments, so every shape and type that it relies on is checked here.
"""

import ctypes
import functools
import os
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import twins
from iqa_cli.kernels.srgb import LUMA, RGB_TO_XYZ, linearise

INSTRUCTION_SETS = ("baseline", "avx2", "avx512")

_Index = ctypes.c_ssize_t
_LINEAR = linearise(np.arange(256, dtype=np.float32))
_MATRIX = RGB_TO_XYZ.astype(np.float32)
_FORM = (2 * np.triu(np.ones((9, 9))) - np.eye(9)) / 9
_COMPACT = (np.uint8, np.float32)


class _Kernel(ctypes.Structure):
    _fields_ = (("quadrant", ctypes.c_double * 49), ("signs", ctypes.c_double * 2), ("radius", _Index))


def find_library() -> ctypes.CDLL | None:
    """The compiled library, if it was built and loads on this machine."""
    for suffix in EXTENSION_SUFFIXES:
        try:
            return ctypes.CDLL(os.path.join(os.path.dirname(__file__), "_loops" + suffix))
        except OSError:
            continue
    return None


def instruction_sets(library: ctypes.CDLL) -> tuple[str, ...]:
    """Those that this processor can run, the fastest last."""
    return INSTRUCTION_SETS[: library.instruction_level() + 1]


class Native:
    """The kernels of one instruction set. twins.py says what each computes."""

    def __init__(self, library: ctypes.CDLL, instruction_set: str) -> None:
        self._library = library
        self._suffix = "_" + instruction_set

    def _call(self, name: str, *arguments: object) -> None:
        getattr(self._library, name + self._suffix)(*map(_as_c, arguments))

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
        _require(len(out) == 3 and all(p is None or (p.shape == rgb.shape[:2] and p.dtype == np.float32) for p in out))
        if rgb.dtype == np.uint8:
            self._call("lab", _interleaved(rgb, np.uint8), rgb.size // 3, _LINEAR, _MATRIX, *out)
        else:
            self._call("lab", _interleaved(linearise(rgb), np.float32), rgb.size // 3, None, _MATRIX, *out)

    def error_sums(self, x: Plane, y: Plane) -> Array:
        _require(x.shape == y.shape)
        out = np.empty(8)
        self._call("error_sums", _plane(x), _plane(y), out)
        return out

    def ssim_loss(self, x: Plane, y: Plane, taps: Array, c1: float, c2: float) -> Array:
        _require(x.shape == y.shape and len(taps) in twins.SSIM_SIZES)
        out = np.zeros(2)
        self._call("ssim_loss", _plane(x), _plane(y), taps.astype(np.float32), len(taps), float(c1), float(c2), out)
        return out

    def halve(self, plane: Plane) -> Plane:
        out = np.empty([(side + 1) // 2 for side in plane.shape], np.float32)
        self._call("halve", _plane(plane), out)
        return out

    def gradient_loss(
        self, x: Plane, y: Plane, corner: float, side: float, c: float, rows: range | None = None
    ) -> Array:
        rows = rows or range((len(x) + 1) // 2)
        _require(x.shape == y.shape)
        out = np.zeros(2)
        self._call(
            "gradient_loss", _plane(x), _plane(y), float(corner), float(side), float(c), rows.start, rows.stop, out
        )
        return out

    def correlate(self, plane: Plane, kernel: Array, rows: range, columns: range) -> Plane:
        axes = list(zip((rows, columns), plane.shape, strict=True))
        _require(all(at.step in (1, 2) and at and at[0] >= 0 and at[-1] < side for at, side in axes))
        out = np.empty((len(rows), len(columns)))
        positions = [(_Index * 3)(at.start, len(at), at.step) for at, _ in axes]
        self._call("correlate", _plane(plane, (*_COMPACT, np.float64)), _folded(kernel), *positions, out)
        return out

    def smooth(self, plane: Plane, taps: Array) -> Plane:
        out = np.empty([side - len(taps) + 1 for side in plane.shape])
        spare = np.empty(plane.shape[1])
        self._call("smooth", _plane(plane, (np.float64,)), taps.astype(np.float64), len(taps), spare, out)
        return out

    def patch_sums(self, band: Plane) -> tuple[Array, Array]:
        _require(band.shape[1] >= 4)
        sums, upper = np.zeros(9), np.zeros((9, 9))
        self._call("patch_sums", _plane(band, (np.float64,)), sums, upper)
        return sums, np.where(_FORM, upper, upper.T)

    def block_information(self, c: Plane, d: Plane, n: int, inverse: Array, eigenvalues: Array, noise: Array) -> Array:
        _require((c.shape, c.strides) == (d.shape, d.strides) and n in (3, 5, 9, 17) and min(c.shape) >= n)
        _require(eigenvalues.shape == (9,) and noise.shape == (2,) and eigenvalues.dtype == noise.dtype == np.float64)
        out = np.zeros(3)
        bands = _plane(c, (np.float64,)), _plane(d, (np.float64,))
        self._call("block_information", *bands, n, np.ascontiguousarray(inverse * _FORM), eigenvalues, noise, out)
        return out


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("a kernel was given arrays of a shape or type that it does not take")


def _as_c(value: object) -> object:
    if isinstance(value, np.ndarray):
        _require(value.flags.c_contiguous)
        return ctypes.c_void_p(value.ctypes.data)
    if isinstance(value, float):
        return ctypes.c_double(value)
    return _Index(value) if isinstance(value, int) else value


def _interleaved(rgb: Array, dtype: type) -> Array:
    _require(rgb.dtype == dtype and rgb.shape[2:] == (3,))
    return np.ascontiguousarray(rgb)


def _plane(plane: Plane, dtypes: tuple[type, ...] = _COMPACT) -> object:
    """C's Plane. It borrows the array's memory, so the caller keeps the array alive."""
    _require(plane.ndim == 2 and plane.dtype in dtypes and (plane.shape[1] == 1 or plane.strides[1] == plane.itemsize))
    return (_Index * 5)(plane.ctypes.data, *plane.shape, plane.strides[0], plane.itemsize)


def _folded(kernel: Array) -> object:
    """C's Kernel: one quadrant, and whether each axis is even or odd."""
    return _fold(kernel.astype(np.float64, copy=False).tobytes(), len(kernel))


@functools.lru_cache(64)
def _fold(taps: bytes, side: int) -> object:
    _require(side % 2 and side <= 13)
    kernel, r = np.frombuffer(taps).reshape(side, side), side // 2
    signs = [1.0 if np.allclose(np.flip(kernel, axis), kernel) else -1.0 for axis in (0, 1)]
    _require(all(np.allclose(np.flip(kernel, axis), sign * kernel) for axis, sign in enumerate(signs)))
    quadrant = np.pad(kernel[r:, r:], (0, 6 - r))
    return ctypes.pointer(_Kernel(tuple(quadrant.flat), tuple(signs), r))
