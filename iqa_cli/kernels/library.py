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

_UNFIT = "a kernel was given arrays of a shape or type that it does not take"


def _asked_address(array: Array) -> int:
    return array.ctypes.data


def _peeked_address(array: Array) -> int:
    """In NumPy's C interface the data pointer follows the object's header, and in CPython an `id` is an address."""
    return ctypes.c_size_t.from_address(id(array) + object.__basicsize__).value


def _can_peek() -> bool:
    probe = np.zeros(1)
    return sys.implementation.name == "cpython" and _peeked_address(probe) == _asked_address(probe)


_address = _peeked_address if _can_peek() else _asked_address  # Asking takes longer than a small image's kernel does.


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
        values = []
        for argument in arguments:
            convert = _AS_C[type(argument)]
            values.append(convert(argument) if convert else argument)
        getattr(self._library, name + self._suffix)(*values)

    def _sums(self, name: str, count: int, *arguments: object) -> Array:
        """Call a kernel that adds its results to the zeros in its last argument."""
        out = np.zeros(count)
        self._call(name, *arguments, out)
        return out

    def _sum(self, name: str, *arguments: object) -> float:
        """`_sums`, for a kernel that has one result."""
        out = ctypes.c_double()
        self._call(name, *arguments, ctypes.byref(out))
        return out.value


def require(condition: object) -> None:
    """The C trusts its arguments, so everything that it relies on is checked first."""
    if not condition:
        raise ValueError(_UNFIT)


def _as_pointer(array: Array) -> ctypes.c_void_p:
    if not array.flags.c_contiguous:
        raise ValueError(_UNFIT)
    return ctypes.c_void_p(_address(array))


class _Converters(dict[type, Callable[[Any], object] | None]):
    """By a value's type, what makes it an Index, a double or a pointer; None if ctypes takes it as it is."""

    def __missing__(self, kind: type) -> Callable[[Any], object] | None:
        self[kind] = next((self[base] for base in (int, float, np.ndarray) if issubclass(kind, base)), None)
        return self[kind]


_AS_C = _Converters({int: ctypes.c_ssize_t, float: ctypes.c_double, np.ndarray: _as_pointer})


def as_plane(plane: Plane, types: str) -> bytes:
    """C's Plane, for an array whose type has one of these NumPy type codes. The caller keeps the array alive."""
    return as_planes(types, plane)[0]


def as_planes(types: str, *planes: Plane) -> list[bytes]:
    """C's Plane for each of several arrays, which must have one shape."""
    shape = planes[0].shape
    structs = []
    for plane in planes:
        dtype, strides = plane.dtype, plane.strides
        is_a_plane = isinstance(plane, np.ndarray) and plane.shape == shape and len(shape) == 2
        has_type = dtype.char in types and dtype.isnative
        require(is_a_plane and has_type and (strides[1] == dtype.itemsize or shape[1] == 1))
        structs.append(_PLANE.pack(_address(plane), *shape, strides[0], dtype.itemsize))
    return structs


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
    address = _address(memory)
    offset = -address % 64
    byte_strides = (8 * plane_stride, 8 * stride, 8)
    planes = np.ndarray((count, height, width), np.float64, memory, offset, byte_strides)
    return planes, _STACK.pack(address + offset, height, width, stride, plane_stride)
