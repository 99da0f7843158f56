"""safetensors: the length of a JSON header, the header, and then the arrays' bytes."""

import json
import math
from collections.abc import Mapping
from typing import BinaryIO, NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.weights.backbones import Shape
from iqa_cli.weights.formats.checks import LARGEST_INDEX, cut_short, damaged, require_end, require_shapes


class _Entry(NamedTuple):
    """An array, with the offsets of its bytes in the file."""

    dtype: str
    shape: Shape
    start: int
    end: int


def read(file: BinaryIO, shapes: Mapping[str, Shape]) -> tuple[dict[str, Array], dict[str, str]]:
    """The float32 arrays of these names and shapes, read-only, and the file's metadata."""
    entries, metadata = _read_header(file)
    require_end(file, max((entry.end for entry in entries.values()), default=file.tell()))
    require_shapes({name: entry.shape for name, entry in entries.items()}, shapes)
    return {name: _read_array(file, name, entries[name]) for name in shapes}, metadata


def write(file: BinaryIO, arrays: Mapping[str, Array], metadata: Mapping[str, str]) -> None:
    """Write arrays that are contiguous, little-endian float32."""
    header: dict[str, object] = {"__metadata__": metadata}
    start = 0
    for name, array in arrays.items():
        header[name] = {"dtype": "F32", "shape": array.shape, "data_offsets": (start, start + array.nbytes)}
        start += array.nbytes
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)
    file.write(len(text).to_bytes(8, "little") + text)
    for array in arrays.values():
        file.write(array.data)


def _read_header(file: BinaryIO) -> tuple[dict[str, _Entry], dict[str, str]]:
    length = int.from_bytes(file.read(8), "little")
    if length > LARGEST_INDEX:
        raise damaged("its header is too long")
    text = file.read(length)
    if file.tell() < 8 + length:
        raise cut_short()
    try:
        header = json.loads(text)
        metadata = dict(header.pop("__metadata__", None) or {})
        entries = {}
        for name, entry in header.items():
            start, end = (file.tell() + int(offset) for offset in entry["data_offsets"])
            entries[name] = _Entry(entry["dtype"], tuple(map(int, entry["shape"])), start, end)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise damaged("its header cannot be read") from None
    return entries, metadata


def _read_array(file: BinaryIO, name: str, entry: _Entry) -> Array:
    if entry.dtype != "F32":
        raise InputError(f"its {name} is {entry.dtype}, not float32")
    if entry.start < 0 or entry.end - entry.start != 4 * math.prod(entry.shape):
        raise damaged(f"the offsets of {name} do not fit its shape")
    file.seek(entry.start)
    return np.frombuffer(file.read(entry.end - entry.start), "<f4").reshape(entry.shape)
