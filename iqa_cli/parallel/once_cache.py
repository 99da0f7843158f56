"""A cache for results that several threads want, and that only one of them should compute."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

_MISSING: Any = object()


class OnceCache:
    """Results by key. A thread that asks for one that is being computed waits for it. A failure is not cached.

    >>> results = OnceCache()
    >>> results.get("answer", lambda: 42), results.get("answer", lambda: 0)
    (42, 42)
    """

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, threading.Lock] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._results

    def forget(self, key: Hashable) -> None:
        self._results.pop(key, None)

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._locks.setdefault(key, threading.Lock()):
            result = self._results.get(key, _MISSING)
            if result is _MISSING:
                result = self._results[key] = compute()
            return result
