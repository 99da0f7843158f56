"""Running one function on many items, in order, with a bounded number in flight."""

import contextlib
import itertools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

from iqa_cli.parallel import ThreadPool
from iqa_cli.runs.reference_cache import Item, ReferenceCache
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.columns import Column
from iqa_cli.settings.weights import backbones_of

AHEAD = 16
"""Items started per thread ahead of the oldest unfinished one, so that one slow item leaves no thread idle."""


R = TypeVar("R")


class Workers(Protocol):
    def map(self, function: Callable[[Item, Reference], R], items: Sequence[Item]) -> Iterator[R]:
        """The results in the items' order. For a cluster, the function, items and results must pickle."""


class Threads:
    """Workers in this process."""

    def __init__(self, pool: ThreadPool) -> None:
        self._pool = pool

    def map(self, function: Callable[[Item, Reference], R], items: Sequence[Item]) -> Iterator[R]:
        references = ReferenceCache(items)

        def work(item: Item) -> R:
            with references.lend(item.reference) as reference:
                return function(item, reference)

        futures = (self._pool.submit(work, item) for item in items)  # Each is submitted as it is taken.
        running = deque(itertools.islice(futures, AHEAD * self._pool.jobs))
        while running:
            result = running.popleft().result()
            running.extend(itertools.islice(futures, 1))
            yield result


@contextlib.contextmanager
def open_workers(
    jobs: int | None = None, scheduler: str | None = None, columns: Sequence[Column] = ()
) -> Iterator[Workers]:
    """So many threads, by default one per usable core, or the Dask cluster at an address.

    Args:
        columns: Those that will be scored, for which a cluster's workers must have any weights.
    """
    if scheduler:
        from iqa_cli.runs.cluster import connect

        with connect(scheduler, backbones_of(columns)) as cluster:
            yield cluster
    else:
        with ThreadPool(jobs) as pool:
            yield Threads(pool)
