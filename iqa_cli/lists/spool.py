"""Lists for long runs, which move to a temporary file so that memory does not grow with them."""

import contextlib
import heapq
import os
import pickle
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice, pairwise
from typing import IO, TYPE_CHECKING, TypeVar, overload

from iqa_cli.errors import InputError

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparisonT

T = TypeVar("T")

CHUNK = 500
"""The items that are pickled at a time."""

KEPT_CHUNKS = 8
"""The first chunks stay as they are, so a list of a few thousand items needs no file and no unpickling."""

RECENT_CHUNKS = 8
"""The chunks that stay in memory after one of their items was asked for by its position."""

SORTED_AT_ONCE = 20_000


class SpooledList(Sequence[T]):
    """Items that are appended once, and can then be read any number of times, by several threads at once."""

    def __init__(self, items: Iterable[T] = ()) -> None:
        self._kept: list[list[T]] = []
        self._newest: list[T] = []
        self._offsets = [0]  # of each chunk in the file, and of the end
        self._recent: dict[int, list[T]] = {}
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()
        self.extend(items)

    def __len__(self) -> int:
        return CHUNK * (len(self._offsets) - 1) + len(self._newest)

    def __iter__(self) -> Iterator[T]:
        for number in range(len(self._offsets)):
            yield from self._chunk(number)

    @overload
    def __getitem__(self, where: int) -> T: ...

    @overload
    def __getitem__(self, where: slice) -> Sequence[T]: ...

    def __getitem__(self, where: int | slice) -> T | Sequence[T]:
        if isinstance(where, slice):
            return spooled(self[position] for position in range(len(self))[where])
        number, place = divmod(where + len(self) if where < 0 else where, CHUNK)
        chunk = self._recent.get(number)
        if chunk is None:
            if not 0 <= number < len(self._offsets):
                raise IndexError(where)
            chunk = self._chunk(number)
            self._recent = dict([*self._recent.items(), (number, chunk)][-RECENT_CHUNKS:])
        return chunk[place]

    def between(self, start: int, stop: int) -> Iterator[T]:
        """The items of a slice, with one chunk in memory at a time."""
        for first in range(start - start % CHUNK, min(stop, len(self)), CHUNK):
            yield from self._chunk(first // CHUNK)[max(start - first, 0) : stop - first]

    def append(self, item: T) -> None:
        self._newest.append(item)
        if len(self._newest) == CHUNK:
            self._put_away()

    def extend(self, items: Iterable[T]) -> None:
        remaining = iter(items)
        while more := list(islice(remaining, CHUNK - len(self._newest))):
            self._newest += more
            if len(self._newest) == CHUNK:
                self._put_away()

    def _chunk(self, number: int) -> list[T]:
        if number < len(self._kept):
            return self._kept[number]
        if self._file is None or number == len(self._offsets) - 1:
            return self._newest
        with self._lock:
            self._file.seek(self._offsets[number])
            data = self._file.read(self._offsets[number + 1] - self._offsets[number])
        return pickle.loads(data)

    def _put_away(self) -> None:
        if len(self._kept) < KEPT_CHUNKS:
            self._kept.append(self._newest)
            self._offsets.append(0)
        else:
            self._offsets.append(self._write(self._newest))
        self._newest = []

    def _write(self, chunk: list[T]) -> int:
        """Add a chunk to the file, and say where it ends."""
        import tempfile

        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, _close, self._file)
            self._file.seek(0, os.SEEK_END)
            self._file.write(pickle.dumps(chunk))
            self._file.flush()
        except OSError as error:
            remedy = "free some space, or set TMPDIR to another folder"
            raise InputError(f"cannot write a temporary file ({error.strerror})", remedy) from None
        return self._file.tell()


def _close(file: IO[bytes]) -> None:
    with contextlib.suppress(OSError):  # On a full disk, closing tries the failed write again.
        file.close()


def spooled(items: Iterable[T]) -> Sequence[T]:
    """Like `list(items)`, which it is if they are few."""
    spool = SpooledList(items)
    return spool if len(spool) >= CHUNK else list(spool)


def in_sorted_order(items: Iterable["SupportsRichComparisonT"]) -> Iterator["SupportsRichComparisonT"]:
    """Like `iter(sorted(items))`. Many items are sorted in parts, which are spooled and then merged."""
    remaining = iter(items)
    part = sorted(islice(remaining, SORTED_AT_ONCE))
    if len(part) < SORTED_AT_ONCE:
        return iter(part)
    spool = SpooledList(part)
    while part := sorted(islice(remaining, SORTED_AT_ONCE)):
        spool.extend(part)
    parts = [spool.between(start, start + SORTED_AT_ONCE) for start in range(0, len(spool), SORTED_AT_ONCE)]
    return heapq.merge(*parts)


def has_repeats(texts: Iterable[str]) -> bool:
    return any(one == other for one, other in pairwise(in_sorted_order(texts)))


def count_distinct(texts: Iterable[str]) -> int:
    """Like `len(set(texts))`."""
    return sum(1 for _ in groupby(in_sorted_order(texts)))
