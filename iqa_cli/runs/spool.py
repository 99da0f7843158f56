"""A list for long runs, which moves to a temporary file so that memory does not grow with it."""

import os
import pickle
import weakref
from collections.abc import Iterator
from typing import IO, Generic, TypeVar

from iqa_cli.errors import InputError

T = TypeVar("T")

CHUNK = 500
"""The items that are written to the file at a time."""


class SpooledList(Generic[T]):
    """Items that are appended once, and can then be read any number of times."""

    def __init__(self) -> None:
        self._newest: list[T] = []
        self._offsets: list[int] = []
        self._file: IO[bytes] | None = None

    def __len__(self) -> int:
        return CHUNK * len(self._offsets) + len(self._newest)

    def __iter__(self) -> Iterator[T]:
        if self._file:
            for offset in self._offsets:
                self._file.seek(offset)
                yield from pickle.load(self._file)
        yield from self._newest

    def append(self, item: T) -> None:
        self._newest.append(item)
        if len(self._newest) == CHUNK:
            try:
                self._move_to_file()
            except OSError as error:
                remedy = "free some space, or set TMPDIR to another folder"
                raise InputError(f"cannot write a temporary file ({error.strerror})", remedy) from None

    def _move_to_file(self) -> None:
        import tempfile

        if self._file is None:
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        self._offsets.append(self._file.seek(0, os.SEEK_END))
        pickle.dump(self._newest, self._file)
        self._file.flush()
        self._newest = []
