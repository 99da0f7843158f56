"""Caching the work that related metrics share, or that serves every test image of one reference."""

import functools
import weakref
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.parallel import OnceCache

P = ParamSpec("P")
R = TypeVar("R")


class _Results(OnceCache):
    """What has been computed from one array."""

    reused: bool
    holder: weakref.ref["CachedArray"]


_BY_ARRAY_ID: dict[int, _Results] = {}
"""Metrics are given plain arrays. This leads from such an array to its results, while its `CachedArray` lives."""


class CachedArray:
    """A read-only array, whose `cached` results are remembered for as long as this object lives.

    Args:
        reused: Whether it is scored against several images, so that even large results may be worth keeping.
    """

    def __init__(self, array: Array, reused: bool = False) -> None:
        self.array = array.view()
        self.array.setflags(write=False)
        results = _BY_ARRAY_ID[id(self.array)] = _Results()
        results.reused = reused
        # A callback in Python, such as that of a WeakValueDictionary, is slower and can swallow a Ctrl-C.
        results.holder = weakref.ref(self, functools.partial(_BY_ARRAY_ID.pop, id(self.array)))


_OWNER = object()
"""Stands in a key for the array that holds the result. A reference to itself would delay freeing that array."""


def cache_if_reused(array: Array) -> OnceCache | None:
    """Where to keep large results for as long as a metric's array lives, or None if they would not be used again."""
    results = _BY_ARRAY_ID.get(id(array))
    return results if results and results.reused else None


def cached(function: Callable[P, R]) -> Callable[P, R]:
    """Cache a pure function whose arguments are the very arrays that a metric was given, and hashable values.

    The result lives as long as the last array among the arguments, so put the test image after the reference, and
    keep results small. Callers must not change them. With any other array the function simply runs.
    """

    @functools.wraps(function)
    def with_cache(*arguments: P.args, **options: P.kwargs) -> R:
        owner = None
        parts: list[object] = []
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                owner = _BY_ARRAY_ID.get(id(argument))
                if owner is None:
                    break
                parts.append(owner)
            else:
                parts.append(argument)
        if owner is None:
            return function(*arguments, **options)
        positional = tuple([_OWNER if part is owner else part for part in parts])
        key = (function, positional, tuple(options.items()))
        return owner.get(key, lambda: function(*arguments, **options))

    return with_cache
