"""The folder where weights are kept, as one safetensors file for each network. Nothing here downloads."""

import contextlib
import functools
import hashlib
import os
import sys
import threading
import types
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.files import replacement_for
from iqa_cli.weights.backbones import BACKBONES, Backbone
from iqa_cli.weights.formats import safetensors

FORMAT = 1
"""Part of each file's name, so that releases with different formats can share a folder."""

_loading_lock = threading.Lock()


def folder() -> Path:
    """IQA_WEIGHTS, or else a folder in the user's cache."""
    if chosen := os.environ.get("IQA_WEIGHTS"):
        return Path(os.path.expanduser(chosen))
    if sys.platform == "win32":
        usual = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    else:
        usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or usual), "iqa", "weights")


def path_of(backbone: Backbone) -> Path:
    return folder() / f"{backbone.name}-{FORMAT}.safetensors"


def load_backbone(name: str) -> Mapping[str, Array]:
    """The read-only float32 arrays `features.N.weight` and `features.N.bias` of "alex" or "vgg", read once.

    Raises:
        InputError: They are missing or damaged. It gives the command that gets them.
    """
    with _loading_lock:
        return _load_once(name, folder())


def require_backbones(names: Iterable[str]) -> None:
    """Load several networks. The error gives the command for every one that is lacking."""
    problems = []
    for name in names:
        try:
            load_backbone(name)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("; also, ".join(problems))


@functools.cache
def _load_once(name: str, _folder: Path) -> Mapping[str, Array]:
    """The folder is a part of the key, since a program may change IQA_WEIGHTS."""
    return types.MappingProxyType(read(BACKBONES[name]))


def read(backbone: Backbone) -> dict[str, Array]:
    """The stored arrays, checked against their hash."""
    path = path_of(backbone)
    try:
        with open(path, "rb") as file:
            arrays, metadata = safetensors.read(file, backbone.shapes)
    except (FileNotFoundError, NotADirectoryError):
        cause = f"the weights of {backbone.title} are not in {path.parent}"
        raise InputError(cause, f"get them with `{backbone.command}`") from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", "check its permissions", subject=str(path)) from None
    except InputError as error:
        raise _damaged(backbone, error.problem.cause) from None
    is_published = backbone.is_published_as(metadata.get("source_sha256"))
    if hash_of(arrays) != (metadata.get("arrays_sha256") if is_published else backbone.sha256):
        raise _damaged(backbone, "its weights do not match their hash")
    return arrays


def is_stored(backbone: Backbone) -> bool:
    try:
        read(backbone)
    except InputError:
        return False
    return True


def save(backbone: Backbone, arrays: Mapping[str, Array], source_sha256: str = "") -> None:
    """Store arrays whole or not at all, with the hash of their published file if their own is not the known one."""
    metadata = {"arrays_sha256": hash_of(arrays), "source_sha256": source_sha256}
    with writing_in_folder(), replacement_for(str(path_of(backbone))) as file:
        safetensors.write(file, arrays, metadata)


@contextlib.contextmanager
def writing_in_folder() -> Iterator[Path]:
    """Make the folder, and turn a failure to write there into a message. What was made for nothing is removed."""
    path = folder()
    missing = [each for each in (path, *path.parents) if not os.path.exists(each)]
    try:
        path.mkdir(parents=True, exist_ok=True)
        yield path
    except OSError as error:
        remedy = "check its free space and permissions, or name another folder in IQA_WEIGHTS"
        raise InputError(f"cannot be written ({error.strerror})", remedy, subject=str(path)) from None
    finally:
        for each in missing:
            with contextlib.suppress(OSError):
                each.rmdir()


def hash_of(arrays: Mapping[str, Array]) -> str:
    digest = hashlib.sha256()
    for array in arrays.values():
        digest.update(array.data)
    return digest.hexdigest()


def _damaged(backbone: Backbone, cause: str) -> InputError:
    return InputError(cause, f"replace it with `{backbone.command}`", subject=str(path_of(backbone)))
