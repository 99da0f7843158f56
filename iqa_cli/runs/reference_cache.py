"""Keeping each reference decoded from its first test to its last, as far as memory allows."""

import contextlib
import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

from iqa_cli.parallel import usable_memory
from iqa_cli.parallel.pool import BYTES_PER_PIXEL
from iqa_cli.scoring.reference import Reference

IDLE_PIXELS = 2**24
"""The most pixels of references to keep for tests that come much later; the others are decoded again."""


class HasReference(Protocol):
    """An item of work, such as a Pair. Items with the same reference share its decoding and its planes."""

    @property
    def reference(self) -> str: ...


Item = TypeVar("Item", bound=HasReference)


class ReferenceCache:
    """Lends threads the references of some items. One is idle while no thread has it and later items need it."""

    def __init__(self, items: Iterable[HasReference]) -> None:
        uses = Counter(item.reference for item in items)
        self._uses_left = {path: count for path, count in uses.items() if count > 1}
        self._lent: dict[str, Reference] = {}
        self._borrowers: Counter[str] = Counter()
        self._idle: dict[str, Reference] = {}
        self._free_pixels = min(IDLE_PIXELS, usable_memory() // 4 // BYTES_PER_PIXEL) if self._uses_left else 0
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

    def _take(self, path: str) -> Reference:
        uses = self._uses_left.pop(path, 1)
        if uses > 1:
            self._uses_left[path] = uses - 1
        if path in self._idle:
            self._lent[path] = self._remove_idle(path)
        elif path not in self._lent:
            self._lent[path] = Reference(path, reused=uses > 1)
        self._borrowers[path] += 1
        while self._free_pixels < 0:  # The newest is evicted: with several test folders, it is the one needed last.
            self._remove_idle(next(reversed(self._idle)))
        return self._lent[path]

    def _put_back(self, path: str) -> None:
        self._borrowers[path] -= 1
        if self._borrowers[path] > 0:
            return
        del self._borrowers[path]
        reference = self._lent.pop(path)
        if path in self._uses_left:
            self._idle[path] = reference
            self._free_pixels -= reference.pixel_count

    def _remove_idle(self, path: str) -> Reference:
        reference = self._idle.pop(path)
        self._free_pixels += reference.pixel_count
        return reference
