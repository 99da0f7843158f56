"""Loading the compiled library, and converting Python's values to C's. ctypes releases the GIL during each call."""

import ctypes
import os
import struct
from importlib.machinery import EXTENSION_SUFFIXES

import numpy as np

from iqa_cli.arrays import Array, Plane

INSTRUCTION_SETS = ("baseline", "avx2", "avx512")

# The two structs of c/common.h. Each is a pointer and four integers.
_PLANE = struct.Struct("Pnnnn")
_STACK = struct.Struct("Pnnnn")


def find_library() -> ctypes.CDLL | None:
    """The compiled library, if it was built and loads on this machine."""
    for suffix in EXTENSION_SUFFIXES:
        try:
            return ctypes.CDLL(os.path.join(os.path.dirname(__file__), "_loops" + suffix))
        except OSError:
            continue
    return None


def instruction_sets(library: ctypes.CDLL) -> tuple[str, ...]:
    """The instruction sets that this processor can run, the fastest last."""
    return INSTRUCTION_SETS[: library.instruction_level() + 1]


class Loops:
    """Calls the C of one instruction set. A subclass has a method for each kernel, with the signature of its twin."""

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

    def _sum(self, name: str, *arguments: object) -> float:
        """`_sums`, for a kernel that has one result."""
        out = (ctypes.c_double * 1)()
        self._call(name, *arguments, out)
        return out[0]


def require(condition: object) -> None:
    """The C trusts its arguments, so everything that it relies on is checked first."""
    if not condition:
        raise ValueError("a kernel was given arrays of a shape or type that it does not take")


def as_c(value: object) -> object:
    """Convert an int to an Index, a float to a double, and a contiguous array to a pointer."""
    if isinstance(value, int):
        return ctypes.c_ssize_t(value)
    if isinstance(value, float):
        return ctypes.c_double(value)
    if isinstance(value, np.ndarray):
        require(value.flags.c_contiguous)
        return ctypes.c_void_p(value.ctypes.data)
    return value


def as_plane(plane: Plane, types: str) -> bytes:
    """C's Plane, for an array whose type has one of these NumPy type codes. The caller keeps the array alive."""
    require(plane.ndim == 2 and plane.dtype.char in types and plane.dtype.isnative)
    require(plane.strides[1] == plane.itemsize or plane.shape[1] == 1)
    return _PLANE.pack(plane.ctypes.data, *plane.shape, plane.strides[0], plane.itemsize)


def as_planes(types: str, *planes: Plane) -> list[bytes]:
    """C's Plane for each of several arrays, which must have one shape."""
    require(all(plane.shape == planes[0].shape for plane in planes))
    return [as_plane(plane, types) for plane in planes]


def interleaved(rgb: Array, dtype: type) -> Array:
    """H×W×3 pixels of this type, with no gaps."""
    require(rgb.dtype == dtype and rgb.shape[2:] == (3,))
    return np.ascontiguousarray(rgb)


def new_stack(count: int, height: int, width: int) -> tuple[Array, bytes]:
    """Empty float64 planes as one array, and as C's Stack.

    Rows start on cache lines, an odd number of lines apart so that they do not evict each other. There is room for
    the C to write a whole run of 8 columns and a whole group of 6 rows at the edges.
    """
    lines_per_row = (width + 7) // 8  # A cache line is 64 bytes, or 8 samples.
    if lines_per_row % 2 == 0:
        lines_per_row += 1
    stride = lines_per_row * 8
    plane_stride = stride * (height + 5)
    memory = np.empty(count * plane_stride + 8)
    address = memory.ctypes.data
    offset = -address % 64
    byte_strides = (8 * plane_stride, 8 * stride, 8)
    planes = np.ndarray((count, height, width), np.float64, memory, offset, byte_strides)
    return planes, _STACK.pack(address + offset, height, width, stride, plane_stride)
