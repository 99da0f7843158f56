"""Keeping a reference's features for its other tests, as many stages of them as memory allows."""

import threading
import weakref
from collections.abc import Hashable
from functools import partial

from iqa_cli.metrics.networks.streaming import Band, Stage
from iqa_cli.parallel import OnceCache, usable_memory

MOST_BYTES = 2**28
"""For all references together. It holds the whole of AlexNet at 1080p, and the last three stages of VGG-16."""


class KeptStage:
    """A stage that all the tests of one reference feed alike. The first to come with some bands does the work."""

    def __init__(self, stage: Stage) -> None:
        self.output_bytes = stage.output_bytes
        self._stage = stage
        self._outputs = OnceCache()

    def feed(self, bands: list[Band]) -> list[Band]:
        if not bands:
            return []
        return self._outputs.get(bands[0].rows, lambda: self._stage.feed(bands))


_ALIVE: weakref.WeakSet[KeptStage] = weakref.WeakSet()
_lock = threading.Lock()


def kept_where_possible(stages: list[Stage], cache: OnceCache, key: Hashable) -> list[Stage | KeptStage]:
    """The stages, with kept ones in place of those that the reference's cache has, or that there is room for.

    The last stages come first, since they save the most work for each byte.
    """
    chosen: list[Stage | KeptStage] = list(stages)
    with _lock:
        room = min(MOST_BYTES, usable_memory() // 8) - sum(kept.output_bytes for kept in _ALIVE)
        for index, stage in reversed(list(enumerate(stages))):
            if (key, index) not in cache:
                if stage.output_bytes > room:
                    continue
                room -= stage.output_bytes
            chosen[index] = kept = cache.get((key, index), partial(KeptStage, stage))
            _ALIVE.add(kept)
    return chosen
