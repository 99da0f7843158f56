"""Files of weights as torch and safetensors write them, built from the formats' descriptions."""

import io
import json
import pickle
import zipfile
from dataclasses import dataclass

import numpy as np

CLASSIFIER = {"classifier.1.weight": np.ones((10, 100), np.float32)}


@dataclass
class Call:
    """In a pickle, a global name, which is called if there are arguments."""

    name: str
    arguments: tuple | None = None


@dataclass
class Storage:
    key: str
    length: int


def opcodes(value):
    match value:
        case Call(name, None):
            return b"c%s\n%s\n" % tuple(name.encode().rsplit(b".", 1))
        case Call(name, arguments):
            return opcodes(Call(name)) + opcodes(arguments) + pickle.REDUCE
        case Storage(key, length):
            return opcodes(("storage", Call("torch.FloatStorage"), key, "cpu", length)) + pickle.BINPERSID
        case tuple():
            return pickle.MARK + b"".join(map(opcodes, value)) + pickle.TUPLE
        case dict():
            items = b"".join(opcodes(part) for item in value.items() for part in item)
            metadata = pickle.dumps({"_metadata": {}}, 2)[2:-1] + pickle.BUILD
            return opcodes(Call("collections.OrderedDict", ())) + pickle.MARK + items + pickle.SETITEMS + metadata
    return pickle.dumps(value, 2)[2:-1]


def pickled(value):
    return b"\x80\x02" + opcodes(value) + pickle.STOP


def tensor(storage, offset, shape, strides):
    return Call("torch._utils._rebuild_tensor_v2", (storage, offset, shape, strides, False, {}))


def state_dict(arrays):
    """A tensor for each array, and the storages' bytes by key. An array's axes keep their order in memory."""
    state, storages = {}, {}
    for key, (name, array) in enumerate(arrays.items()):
        strides = tuple(stride // 4 for stride in array.strides)
        state[name] = tensor(Storage(str(key), array.size), 0, array.shape, strides)
        storages[str(key)] = array.ravel("K").tobytes()
    return state, storages


def as_zip(state, storages, compression=zipfile.ZIP_STORED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression) as archive:
        archive.writestr("any name/data.pkl", state if isinstance(state, bytes) else pickled(state))
        for key, data in storages.items():
            archive.writestr(f"any name/data/{key}", data)
    return file.getvalue()


def as_stream(state, storages):
    keys = sorted(storages, reverse=True)
    preamble = [pickle.dumps(value, 2) for value in (0x1950A86A20F9469CFC6C, 1001, {"little_endian": True})]
    numbers = [(len(storages[key]) // 4).to_bytes(8, "little") + storages[key] for key in keys]
    return b"".join([*preamble, state if isinstance(state, bytes) else pickled(state), pickled(keys), *numbers])


def as_safetensors(arrays):
    header, data = {"__metadata__": {"format": "pt"}}, b""
    for name, array in sorted(arrays.items(), reverse=True):
        offsets = [len(data), len(data) + array.nbytes]
        header[name] = {"dtype": f"F{8 * array.itemsize}", "shape": array.shape, "data_offsets": offsets}
        data += array.tobytes()
    text = json.dumps(header).encode()
    return len(text).to_bytes(8, "little") + text + data


WRITERS = {
    "zip": lambda arrays: as_zip(*state_dict(arrays)),
    "stream": lambda arrays: as_stream(*state_dict(arrays)),
    "safetensors": as_safetensors,
}
