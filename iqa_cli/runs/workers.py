"""Running one function on many items, in order, with a bounded number in flight."""

import contextlib
import itertools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, TypeVar

from iqa_cli.pairing import Pair
from iqa_cli.parallel import ThreadPool, ownership
from iqa_cli.runs.reference_cache import Item, ReferenceCache
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.columns import Column
from iqa_cli.settings.weights import backbones_of

AHEAD = 16
"""Items started per thread ahead of the oldest unfinished one, so that one slow item leaves no thread idle."""

PAIRS_PER_PROCESS = 64
"""Fewer would not repay the time that it takes to start one."""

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
        futures = (self._pool.submit(references.call, function, item) for item in items)  # Submitted as they are taken.
        running = deque(itertools.islice(futures, AHEAD * self._pool.jobs))
        while running:
            result = running.popleft().result()
            running.extend(itertools.islice(futures, 1))
            yield result


class CommandWorkers(Threads):
    """Threads, but for runs of many pairs, in which it pays to spare Python from passing its lock between them.

    Args:
        may_fork: Whether the metrics work as well in a copy of this process.
        ending: Ends the processes when it is closed.
    """

    def __init__(self, pool: ThreadPool, may_fork: bool, ending: contextlib.ExitStack) -> None:
        super().__init__(pool)
        self._may_fork = may_fork
        self._ending = ending

    def map(self, function: Callable[[Any, Reference], R], items: Sequence[Any]) -> Iterator[R]:
        shares = len(items) // PAIRS_PER_PROCESS
        if shares < 2 or not isinstance(next(iter(items)), Pair):
            return super().map(function, items)
        if self._pool.jobs == 1:
            references = ReferenceCache(items)
            return (references.call(function, item) for item in items)
        if self._may_fork:
            from iqa_cli.runs.small_pairs import fork_if_small, score_with_processes

            if processes := fork_if_small(function, items, min(self._pool.jobs, shares)):
                self._ending.callback(processes.close)
                return score_with_processes(function, items, processes, self._pool)
        return super().map(function, items)


@contextlib.contextmanager
def open_workers(
    jobs: int | None = None, scheduler: str | None = None, columns: Sequence[Column] = ()
) -> Iterator[Workers]:
    """So many threads or processes, by default one per usable core, or the Dask cluster at an address.

    Args:
        columns: Those that will be scored, for which a cluster's workers must have any weights. Without them,
            there are no processes.
    """
    if scheduler:
        from iqa_cli.runs.cluster import connect

        with connect(scheduler, backbones_of(columns)) as cluster:
            yield cluster
    elif columns and ownership.is_the_command:
        # A plug-in may keep counts, open files or a device, which a copy of the process would not share.
        # A network is hardly any Python, and has one bound on the features that it keeps.
        may_fork = all(column.metric.is_built_in for column in columns) and not backbones_of(columns)
        with ThreadPool(jobs) as pool, contextlib.ExitStack() as ending:
            yield CommandWorkers(pool, may_fork, ending)
    else:
        with ThreadPool(jobs) as pool:
            yield Threads(pool)
