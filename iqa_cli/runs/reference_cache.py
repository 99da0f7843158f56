"""Keeping a reference decoded for as long as consecutive items need it."""

import contextlib
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any, Protocol, TypeVar

from iqa_cli.scoring.reference import Reference

# Neither bound is reached unless some items never borrow their reference, as when another process scores them.
_MOST_IDLE = 2
_MOST_UNFINISHED = 4096


class HasReference(Protocol):
    """An item of work, such as a Pair. Items with the same reference share its decoding and its planes."""

    @property
    def reference(self) -> str: ...


Item = TypeVar("Item", bound=HasReference)
R = TypeVar("R")


class ReferenceCache:
    """Lends threads the references of some items, which they take in about their order.

    A reference serves one series of consecutive items; `order.py` makes those long. The items are read only as far as
    they have been taken, so memory does not grow with their number.
    """

    def __init__(self, items: Iterable[HasReference]) -> None:
        self._series = groupby(item.reference for item in items if item.reference)
        self._uses_left: dict[str, int] = {}
        self._lent: dict[str, Reference] = {}
        self._borrowers: Counter[str] = Counter()
        self._idle: dict[str, Reference] = {}  # No thread has these, but their series have not ended.
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def lend(self, path: str) -> Iterator[Reference]:
        with self._lock:
            reference = self._take(path)
        try:
            yield reference
        finally:
            with self._lock:
                self._put_back(path)

    def call(self, function: Callable[[Item, Reference], R], item: Item) -> R:
        """Call a function with an item and its reference, which is lent for that long."""
        with self.lend(item.reference) as reference:
            return function(item, reference)

    def _take(self, path: str) -> Reference:
        if path and path not in self._uses_left:
            self._read_up_to(path)
        uses = self._uses_left.pop(path, 1)
        if uses > 1:
            self._uses_left[path] = uses - 1
        if path in self._idle:
            self._lent[path] = self._idle.pop(path)
        elif path not in self._lent:
            self._lent[path] = Reference(path, reused=uses > 1)
        self._borrowers[path] += 1
        return self._lent[path]

    def _read_up_to(self, wanted: str) -> None:
        for path, series in self._series:
            self._uses_left[path] = self._uses_left.get(path, 0) + sum(1 for _ in series)
            _drop_oldest(self._uses_left, _MOST_UNFINISHED)
            if path == wanted:
                return

    def _put_back(self, path: str) -> None:
        self._borrowers[path] -= 1
        if self._borrowers[path] > 0:
            return
        del self._borrowers[path]
        reference = self._lent.pop(path)
        if path in self._uses_left:
            self._idle[path] = reference
            _drop_oldest(self._idle, _MOST_IDLE)


def _drop_oldest(entries: dict[str, Any], most: int) -> None:
    if len(entries) > most:
        del entries[next(iter(entries))]
