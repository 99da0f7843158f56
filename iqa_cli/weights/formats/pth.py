"""torch's .pth, in both of its containers: a ZIP archive, or the older stream of pickles and numbers."""

import io
import math
import zipfile
import zlib
from collections.abc import Mapping
from typing import IO, Any, BinaryIO

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.weights.backbones import Shape
from iqa_cli.weights.formats import torch_pickle
from iqa_cli.weights.formats.checks import LARGEST_INDEX, cut_short, damaged, require_end, require_shapes
from iqa_cli.weights.formats.torch_pickle import Storage, Tensor

STREAM_MAGIC = 0x1950A86A20F9469CFC6C.to_bytes(10, "little")
"""The number in a stream's first pickle."""


def read_zip(file: BinaryIO, shapes: Mapping[str, Shape]) -> dict[str, Array]:
    """Under one folder of any name, data.pkl is the state dict and data/KEY has each storage's bytes."""
    try:
        with zipfile.ZipFile(file) as archive:
            return _read_archive(archive, shapes)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError):
        raise InputError("it is cut short or damaged") from None


def read_stream(file: BinaryIO, shapes: Mapping[str, Shape]) -> dict[str, Array]:
    """Five pickles come first, and then each storage's length and bytes."""
    pickles = io.BytesIO(file.read(LARGEST_INDEX))
    for _ in ("magic number", "version", "writer's system"):
        torch_pickle.load(pickles)
    state, storages = torch_pickle.load(pickles)
    keys, _ = torch_pickle.load(pickles)
    if not isinstance(keys, list) or not all(isinstance(key, str) for key in keys) or set(keys) != set(storages):
        raise damaged("its storages are not those of its arrays")
    file.seek(pickles.tell())
    starts = _starts_in_stream(file, [storages[key] for key in keys])
    tensors = _tensors_of(state, shapes)
    return {name: _read_array(file, starts[tensor.storage.key], tensor) for name, tensor in tensors.items()}


def _read_archive(archive: zipfile.ZipFile, shapes: Mapping[str, Shape]) -> dict[str, Array]:
    index = next((name for name in archive.namelist() if name.partition("/")[2] == "data.pkl"), None)
    # The other methods of compression are undone with no bound on memory, and torch reads none of them.
    methods = {member.compress_type for member in archive.infolist()}
    if index is None or not methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError("it is a ZIP archive, but not one of torch's")
    with archive.open(index) as member:
        state, _ = torch_pickle.load(io.BytesIO(member.read(LARGEST_INDEX)))
    arrays = {}
    for name, tensor in _tensors_of(state, shapes).items():
        with archive.open(f"{index.removesuffix('.pkl')}/{tensor.storage.key}") as member:
            arrays[name] = _read_array(member, 0, tensor)
    return arrays


def _starts_in_stream(file: BinaryIO, storages: list[Storage]) -> dict[str, int]:
    """Where the numbers of each storage begin, for storages that follow each other from here."""
    position = file.tell()
    require_end(file, position + sum(8 + 4 * storage.length for storage in storages))
    starts = {}
    for storage in storages:
        file.seek(position)
        if int.from_bytes(file.read(8), "little") != storage.length:
            raise damaged("a storage has the wrong length")
        starts[storage.key] = position + 8
        position += 8 + 4 * storage.length
    return starts


def _tensors_of(state: Any, shapes: Mapping[str, Shape]) -> dict[str, Tensor]:
    if not isinstance(state, dict):
        raise InputError("it is not a state dict")
    tensors = {name: state[name] for name in shapes if name in state and isinstance(state[name], Tensor)}
    require_shapes({name: tensor.shape for name, tensor in tensors.items()}, shapes)
    return tensors


def _read_array(file: IO[bytes], start: int, tensor: Tensor) -> Array:
    """A tensor whose storage begins at `start`. Its axes may be stored in any order, but with no gaps."""
    length = math.prod(tensor.shape)
    last = sum((side - 1) * stride for side, stride in zip(tensor.shape, tensor.strides, strict=True))
    if last != length - 1 or tensor.offset + length > tensor.storage.length:
        raise damaged("an array does not fit its storage")
    file.seek(start + 4 * tensor.offset)
    data = file.read(4 * length)
    if len(data) < 4 * length:
        raise cut_short()
    array: Array = np.ndarray(tensor.shape, "<f4", data, strides=[4 * stride for stride in tensor.strides])
    return np.ascontiguousarray(array)
