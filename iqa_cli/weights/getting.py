"""Storing a network's arrays from a file or an address, once a hash shows that they are the right ones."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.weights import store
from iqa_cli.weights.backbones import Backbone, Source
from iqa_cli.weights.formats import pth, safetensors
from iqa_cli.weights.formats.checks import size_of
from iqa_cli.wording import shown_path


class UnusableSource(InputError):
    """A file or an address did not give the weights, though another might."""


def in_torch_cache(backbone: Backbone) -> str | None:
    """The published file, if torch has downloaded it."""
    home = os.environ.get("TORCH_HOME") or Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "torch")
    path = os.path.expanduser(Path(home, "hub", "checkpoints", backbone.torch_file))
    return path if os.path.isfile(path) else None


def store_from_file(backbone: Backbone, path: str) -> None:
    if not os.path.isfile(path):
        cause = "it is not a regular file" if os.path.exists(path) else "no such file"
        raise UnusableSource(cause, subject=shown_path(path))
    try:
        with open(path, "rb") as file:
            arrays, source_sha256 = _read_verified(backbone, file)
    except OSError as error:
        raise UnusableSource(f"cannot be read ({error.strerror})", subject=path) from None
    except InputError as error:
        raise UnusableSource(error.problem.about(path)) from None
    store.save(backbone, arrays, source_sha256)


def store_from_address(backbone: Backbone, source: Source, advance: Callable[[int], None]) -> None:
    """Download a published file, and tell `advance` of the bytes as they come.

    It goes to a file with no name, which the system removes however this process ends.
    """
    from iqa_cli.weights.download import chunks_of

    with store.writing_in_folder() as folder, tempfile.TemporaryFile(dir=folder) as file:
        try:
            for chunk in chunks_of(source.url, backbone.largest_file):
                file.write(chunk)
                advance(len(chunk))
            file.seek(0)
            arrays, source_sha256 = _read_verified(backbone, file)
        except InputError as error:
            raise UnusableSource(error.problem.about(source.url)) from None
        store.save(backbone, arrays, source_sha256)


def _read_verified(backbone: Backbone, file: BinaryIO) -> tuple[dict[str, Array], str]:
    """The arrays, and the file's hash if it is that alone which identifies them."""
    if size_of(file) > backbone.largest_file:
        raise InputError("it is larger than the published file")
    arrays = _read(backbone, file)
    if store.hash_of(arrays) == backbone.sha256:
        return arrays, ""
    file.seek(0)
    sha256 = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    if not backbone.is_published_as(sha256):
        raise InputError(f"it has other weights than the {backbone.title} of the published scores, or is damaged")
    return arrays, sha256


def _read(backbone: Backbone, file: BinaryIO) -> dict[str, Array]:
    """A file's first bytes tell its format, whatever its name."""
    start = file.read(32)
    file.seek(0)
    if start[8:9] == b"{":
        return safetensors.read(file, backbone.shapes)[0]
    if start.startswith(b"PK"):
        return pth.read_zip(file, backbone.shapes)
    if pth.STREAM_MAGIC in start:
        return pth.read_stream(file, backbone.shapes)
    raise InputError("it is neither a .pth nor a .safetensors file" if start else "it is empty")
