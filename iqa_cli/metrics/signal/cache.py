"""Work that related metrics share, or that serves every test of one reference."""

import functools
import weakref
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.parallel import OnceCache

P = ParamSpec("P")
R = TypeVar("R")


class CachedArray:
    """A read-only array, whose `cached` results are remembered for as long as this object lives."""

    def __init__(self, array: Array) -> None:
        self.array = array.view()
        self.array.flags.writeable = False
        self.results = OnceCache()
        _KEPT[id(self.array)] = self


_KEPT: weakref.WeakValueDictionary[int, CachedArray] = weakref.WeakValueDictionary()


def cached(function: Callable[P, R]) -> Callable[P, R]:
    """Compute a pure function once for the very arrays that a metric was given, and other hashable arguments.

    The result lives as long as the last array among the arguments, so put the test image after the reference, and
    keep results small. Callers must not change them. With any other array the function simply runs.
    """

    @functools.wraps(function)
    def remembered(*arguments: P.args, **options: P.kwargs) -> R:
        keys = [_KEPT.get(id(value)) if isinstance(value, np.ndarray) else (value,) for value in arguments]
        owner = next((key for key in reversed(keys) if isinstance(key, CachedArray)), None)
        if owner is None or None in keys:
            return function(*arguments, **options)
        key = function, *(key is owner or key for key in keys), *options.items()
        return owner.results.get(key, lambda: function(*arguments, **options))

    return remembered
