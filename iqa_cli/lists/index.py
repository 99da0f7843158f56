"""Finding the items of a long list by a key, in eight bytes for each, where a dict would take over a hundred."""

from array import array
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

_SPAN = 2**32
"""An entry is a key's hash and its position as the two digits of a number in this base, so entries sort by hash."""


class Index:
    """Where each key may be among some keys. It holds only their hashes, so the caller must check what it finds.

    >>> list(Index([7, 8, 7]).candidates(7))
    [2, 0]
    """

    def __init__(self, keys: Iterable[Hashable]) -> None:
        self._entries = array("Q", (hash(key) % _SPAN * _SPAN + position for position, key in enumerate(keys)))
        np.asarray(self._entries).sort()

    def candidates(self, key: Hashable) -> Iterator[int]:
        """Every position that has the key, and now and then one that does not; the last comes first."""
        least = hash(key) % _SPAN * _SPAN
        place = bisect_left(self._entries, least + _SPAN) - 1
        while place >= 0 and self._entries[place] >= least:
            yield self._entries[place] - least
            place -= 1
