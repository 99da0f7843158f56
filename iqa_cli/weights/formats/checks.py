"""What the readers of all formats check, and the causes that they give."""

import os
from collections.abc import Mapping
from typing import BinaryIO

from iqa_cli.errors import InputError
from iqa_cli.weights.backbones import Shape

LARGEST_INDEX = 2**20
"""The most bytes that may describe a file's arrays. The published files need a few thousand."""


def damaged(detail: str) -> InputError:
    return InputError(f"it is damaged ({detail})")


def cut_short() -> InputError:
    return InputError("it is cut short")


def size_of(file: BinaryIO) -> int:
    return os.fstat(file.fileno()).st_size


def require_end(file: BinaryIO, end: int) -> None:
    """Refuse a file that does not end where its last array does."""
    if size_of(file) < end:
        raise cut_short()
    if size_of(file) > end:
        raise damaged("it goes on after its last array")


def require_shapes(found: Mapping[str, Shape], wanted: Mapping[str, Shape]) -> None:
    for name, shape in wanted.items():
        if name not in found:
            raise InputError(f"it has no array {name}")
        if found[name] != shape:
            raise InputError(f"its {name} has the shape {found[name]}, not {shape}")
