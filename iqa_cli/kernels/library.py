"""Loading the compiled library, and converting Python's values to C's. ctypes releases the GIL during each call."""

import ctypes
import os
import struct
import sys
from collections.abc import Callable
from importlib.machinery import EXTENSION_SUFFIXES
from typing import Any

import numpy as np

from iqa_cli.arrays import Array, Plane

INSTRUCTION_SETS = ("baseline", "avx2", "avx512")

# The two structs of c/common.h. Each is a pointer and four integers.
_PLANE = struct.Struct("Pnnnn")
_STACK = struct.Struct("Pnnnn")

# In NumPy's C interface, an array's data pointer follows the header of the object, whose address is its `id`. It is read
# from there because asking `array.ctypes` takes longer than a kernel does on a small image.
_DATA_OFFSET = object.__basicsize__

_UNFIT = "a kernel was given arrays of a shape or type that it does not take"


def find_library() -> ctypes.CDLL | None:
    """The compiled library, if it was built and loads on this machine."""
    if sys.implementation.name != "cpython":  # Elsewhere an `id` is no address.
        return None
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
        kernel = getattr(self._library, name + self._suffix)
        kernel(*[_AS_C.get(type(each), _other_as_c)(each) for each in arguments])

    def _sums(self, name: str, count: int, *arguments: object) -> Array:
        """Call a kernel that adds its results to the zeros in its last argument."""
        out = np.zeros(count)
        self._call(name, *arguments, out)
        return out

    def _sum(self, name: str, *arguments: object) -> float:
        """`_sums`, for a kernel that has one result."""
        return self._sums(name, 1, *arguments).item()


def require(condition: object) -> None:
    """The C trusts its arguments, so everything that it relies on is checked first."""
    if not condition:
        raise ValueError(_UNFIT)


def _as_pointer(array: Array) -> ctypes.c_void_p:
    if not array.flags.c_contiguous:
        raise ValueError(_UNFIT)
    return ctypes.c_void_p.from_address(id(array) + _DATA_OFFSET)


_AS_C: dict[type, Callable[[Any], object]] = {
    int: ctypes.c_ssize_t,
    float: ctypes.c_double,
    np.ndarray: _as_pointer,
    bytes: bytes,
}
"""By a value's type, what makes it an Index, a double or a pointer."""


def _other_as_c(value: object) -> object:
    """Convert a subclass of one of those types. Anything else is for ctypes as it is."""
    for kind in _AS_C:
        if isinstance(value, kind):
            return _AS_C[kind](value)
    return value


def as_plane(plane: Plane, types: str) -> bytes:
    """C's Plane, for an array whose type has one of these NumPy type codes. The caller keeps the array alive."""
    dtype = plane.dtype
    require(isinstance(plane, np.ndarray) and plane.ndim == 2 and dtype.char in types and dtype.isnative)
    (height, width), (stride, step) = plane.shape, plane.strides
    require(step == dtype.itemsize or width == 1)
    address = ctypes.c_void_p.from_address(id(plane) + _DATA_OFFSET).value
    return _PLANE.pack(address, height, width, stride, dtype.itemsize)


def as_planes(types: str, *planes: Plane) -> list[bytes]:
    """C's Plane for each of several arrays, which must have one shape."""
    require(len({plane.shape for plane in planes}) == 1)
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
