"""The readers, on a network that is small enough to damage in every way."""

import contextlib
import hashlib
import tracemalloc
import zipfile

import numpy as np
import pytest

from iqa_cli.weights import store
from iqa_cli.weights.backbones import PYTORCH, Backbone, Source
from iqa_cli.weights.getting import UnusableSource, store_from_file
from tests.weights.specimens import CLASSIFIER, WRITERS, Call, Storage, as_stream, as_zip, state_dict, tensor

WEIGHT = np.arange(24, dtype=np.float32).reshape(2, 3, 2, 2)
BIAS = np.float32([0.5, -1])
ARRAYS = {"features.0.weight": WEIGHT, "features.0.bias": BIAS}
NUMBERS = WEIGHT.tobytes() + BIAS.tobytes()
SOURCE = Source(PYTORCH, "tiny.pth", 10**8, "0" * 64)
TINY = Backbone("tiny", "Tiny", {0: (2, 2)}, hashlib.sha256(NUMBERS).hexdigest(), (SOURCE,))

each_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
each_container = pytest.mark.parametrize("container", [as_zip, as_stream])


@pytest.fixture
def take(folder, tmp_path):
    """Store a file's arrays, and give their bytes as they are loaded."""

    def run(data, backbone=TINY):
        (tmp_path / "given").write_bytes(data)
        store_from_file(backbone, str(tmp_path / "given"))
        return b"".join(array.tobytes() for array in store.read(backbone).values())

    return run


@each_format
def test_only_the_convolutions_are_read(take, write, tmp_path):
    (tmp_path / "large").write_bytes(write({"classifier.1.weight": np.zeros(10**7, np.float32), **ARRAYS}))
    assert take(write(ARRAYS)) == NUMBERS
    tracemalloc.start()
    store_from_file(TINY, str(tmp_path / "large"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6 and store.path_of(TINY).stat().st_size < 1000


@each_format
def test_a_file_with_the_published_hash_is_taken_whatever_its_arrays(take, write):
    data = write({**ARRAYS, "features.0.bias": -BIAS})
    with pytest.raises(UnusableSource, match="other weights"):
        take(data)
    published = TINY._replace(sources=(SOURCE._replace(sha256=hashlib.sha256(data).hexdigest()),))
    assert take(data, published) == WEIGHT.tobytes() + (-BIAS).tobytes()
    assert not store.is_stored(TINY)
    store.path_of(TINY).write_bytes(store.path_of(TINY).read_bytes()[:-1] + b"\0")
    assert not store.is_stored(published)


@each_container
def test_axes_may_be_stored_in_any_order(take, container):
    channels_last = WEIGHT.transpose(0, 2, 3, 1).copy().transpose(0, 3, 1, 2)
    assert take(container(*state_dict({**ARRAYS, "features.0.weight": channels_last}))) == NUMBERS


@each_container
def test_old_tensors_and_parameters_may_share_a_storage(take, container):
    storage = Storage("7", 26)
    weight = Call("torch._utils._rebuild_tensor", (storage, 0, (2, 3, 2, 2), (12, 4, 2, 1)))
    bias = Call("torch._utils._rebuild_parameter", (tensor(storage, 24, (2,), (1,)), True, {}))
    as_python_2_writes_it = Call("collections.OrderedDict", (tuple(zip(ARRAYS, (weight, bias), strict=True)),))
    assert take(container(as_python_2_writes_it, {"7": NUMBERS})) == NUMBERS


@each_container
def test_nothing_in_a_pickle_runs(take, container, tmp_path):
    state, storages = state_dict(ARRAYS)
    state["extra"] = Call("os.mkdir", (str(tmp_path / "ran"),))
    with pytest.raises(UnusableSource, match=r"since it uses os\.mkdir"):
        take(container(state, storages))
    assert not (tmp_path / "ran").exists()


@each_container
@pytest.mark.parametrize(("offset", "stride"), [(1, 1), (-1, 1), (0, 2), (0, 0), (1, -1), (2**70, 1), (0.0, 1)])
def test_an_array_must_lie_within_its_storage(take, container, offset, stride):
    state, storages = state_dict(ARRAYS)
    state["features.0.bias"] = tensor(Storage("1", 2), offset, (2,), (stride,))
    with pytest.raises(UnusableSource, match="it is damaged"):
        take(container(state, storages))


@each_container
@pytest.mark.parametrize(
    ("pickle", "cause"),
    [
        (b"Nr\xff\xff\xff\x00.", "far more than"),
        (b"N" + b"\x85" * 500_000 + b".", "far more than"),
        (b"\x8e" + (2**40).to_bytes(8, "little") + b".", "cannot be read"),
    ],
    ids=["a huge index", "deep nesting", "a huge length"],
)
def test_a_pickle_cannot_claim_much_memory(take, container, pickle, cause):
    with pytest.raises(UnusableSource, match=cause):
        take(container(pickle, {}))


def test_an_archive_may_be_deflated_but_not_otherwise_compressed(take):
    assert take(as_zip(*state_dict(ARRAYS), zipfile.ZIP_DEFLATED)) == NUMBERS
    with pytest.raises(UnusableSource, match="not one of torch's"):
        take(as_zip(*state_dict(ARRAYS), zipfile.ZIP_BZIP2))


def test_other_types_of_number_are_named(take):
    with pytest.raises(UnusableSource, match="is F16, not float32"):
        take(WRITERS["safetensors"]({**ARRAYS, "features.0.bias": BIAS.astype(np.float16)}))


@each_format
def test_a_file_cut_anywhere_is_refused(take, write, folder):
    data = write({**ARRAYS, **CLASSIFIER})
    for length in [*range(0, len(data), 7), len(data) - 1]:
        with pytest.raises(UnusableSource, match="cut short" if length >= 32 else "given"):
            take(data[:length])
    assert not folder.parent.exists()


@each_format
def test_a_changed_byte_gives_a_message_or_the_right_arrays(take, write):
    data = write(ARRAYS)
    for position in range(len(data)):
        for mask in (0x01, 0xFF):
            with contextlib.suppress(UnusableSource):
                assert take(data[:position] + bytes([data[position] ^ mask]) + data[position + 1 :]) == NUMBERS
