"""The pickles inside a .pth file, read without running them: each name that they may use is bound to a stand-in."""

import io
import pickle
import pickletools
from typing import Any, BinaryIO, NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.weights.backbones import Shape
from iqa_cli.weights.formats.checks import damaged

MOST_OPCODES = 20_000
"""VGG-16 takes about a thousand."""


class Storage(NamedTuple):
    """A run of float32 numbers, kept outside the pickle under a key."""

    key: str
    length: int


class Tensor(NamedTuple):
    """An array within a storage. The offset and the strides count numbers, not bytes."""

    storage: Storage
    offset: int
    shape: Shape
    strides: tuple[int, ...]


def load(stream: BinaryIO) -> tuple[Any, dict[str, Storage]]:
    """The next pickle of a stream that is in memory, and the storages that it refers to, by key."""
    try:
        unpickler = _Unpickler(_next_pickle(stream))
        return unpickler.load(), unpickler.storages
    except InputError:
        raise
    except Exception:  # A damaged pickle can raise nearly anything.
        raise damaged("its list of arrays is cut short or cannot be read") from None


def _next_pickle(stream: BinaryIO) -> bytes:
    """Its bytes, once no length or index in them can make the unpickler reserve much memory."""
    start = stream.tell()
    for count, (opcode, argument, _) in enumerate(pickletools.genops(stream)):
        if count > MOST_OPCODES or (opcode.name.endswith("PUT") and int(argument or 0) > MOST_OPCODES):
            raise InputError("it holds far more than this network's arrays")
    length = stream.tell() - start
    stream.seek(start)
    return stream.read(length)


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data), encoding="latin1")
        self.storages: dict[str, Storage] = {}

    def find_class(self, module: str, name: str) -> Any:
        """A new object each time, since a pickle can set attributes on what it is given."""
        match f"{module}.{name}":
            case "collections.OrderedDict":
                return lambda *items: _StateDict(*items)
            case "torch.FloatStorage":
                return "float32"
            case "torch._utils._rebuild_tensor" | "torch._utils._rebuild_tensor_v2":
                return lambda *arguments: _tensor(*arguments[:4])
            case "torch._utils._rebuild_parameter":
                return lambda tensor, *_: tensor
            case other:
                raise InputError(f"it is not a plain state dict of float32 arrays, since it uses {other[:80]}")

    def persistent_load(self, pid: Any) -> Storage:
        tag, kind, key, _device, length = pid[:5]
        if (tag, kind) != ("storage", "float32") or not isinstance(key, str) or not _is_count(length):
            raise ValueError("not a storage")
        return self.storages.setdefault(key, Storage(key, length))


class _StateDict(dict[Any, Any]):
    """Unlike a plain dictionary, it can be given the attribute `_metadata`."""


def _tensor(storage: Any, offset: Any, shape: Any, strides: Any) -> Tensor:
    are_counts = all(map(_is_count, (offset, *shape, *strides)))
    if not isinstance(storage, Storage) or not are_counts or len(shape) != len(strides):
        raise ValueError("not a tensor")
    return Tensor(storage, offset, tuple(shape), tuple(strides))


def _is_count(number: Any) -> bool:
    return isinstance(number, int) and 0 <= number < 2**48
