"""A thread pool whose tasks can hand parts of their own work to its idle threads."""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self, TypeVar

from iqa_cli.parallel.limits import usable_cores, usable_memory

T = TypeVar("T")
R = TypeVar("R")

BYTES_PER_PIXEL = 100
"""A generous allowance for one pixel of a pair in flight, with its planes and the metrics' own arrays."""


class _Current(threading.local):
    pool: "ThreadPool | None" = None


_current = _Current()


class ThreadPool:
    """Runs tasks on at most `jobs` threads, and on no more pixels at once than half of the free memory can hold."""

    def __init__(self, jobs: int | None = None, pixel_budget: int | None = None) -> None:
        self.jobs = jobs or usable_cores()
        self._executor = ThreadPoolExecutor(self.jobs, thread_name_prefix="iqa")
        self._changed = threading.Condition()
        self._tasks = 0
        self._reserved_pixels = 0
        self._pixel_budget = pixel_budget
        self._waiting: deque[object] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)

    @property
    def spare(self) -> int:
        """The number of threads that have nothing to do. A task that waits for memory keeps its thread."""
        return self.jobs - self._tasks

    def submit(self, function: Callable[..., R], *arguments: Any) -> Future[R]:
        """Start a task on one of the pool's threads."""
        self._count_tasks(1)
        future = self._executor.submit(self._call_in_pool, function, *arguments)
        future.add_done_callback(lambda _: self._count_tasks(-1))
        return future

    def run(self, function: Callable[..., R], *arguments: Any) -> R:
        """Run a task on the calling thread, which counts as one of the pool."""
        self._count_tasks(1)
        try:
            return self._call_in_pool(function, *arguments)
        finally:
            self._count_tasks(-1)

    def reserve_pixels(self, pixels: int) -> contextlib.AbstractContextManager[None]:
        """Wait, first come first served, until the budget has room for the pixels. A task alone always has room."""
        return self._reservation(pixels)

    @contextlib.contextmanager
    def _reservation(self, pixels: int) -> Iterator[None]:
        ticket = object()
        with self._changed:
            self._waiting.append(ticket)
            self._changed.wait_for(lambda: self._waiting[0] is ticket and self._has_room(pixels))
            self._waiting.popleft()
            self._reserved_pixels += pixels
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._reserved_pixels -= pixels
                self._changed.notify_all()

    def _has_room(self, pixels: int) -> bool:
        if not self._reserved_pixels:
            return True
        if self._pixel_budget is None:
            self._pixel_budget = usable_memory() // 2 // BYTES_PER_PIXEL
        return self._reserved_pixels + pixels <= self._pixel_budget

    def _count_tasks(self, change: int) -> None:
        with self._changed:
            self._tasks += change

    def _call_in_pool(self, function: Callable[..., R], *arguments: Any) -> R:
        """Call a function with this pool as the one that `parallel_map` and `reserve_pixels` find."""
        outer = _current.pool
        _current.pool = self
        try:
            return function(*arguments)
        finally:
            _current.pool = outer


def run_on_threads(jobs: int | None, function: Callable[..., R], *arguments: Any) -> R:
    """Run one task on the calling thread, with a pool of its own to help it."""
    if jobs == 1 and _current.pool is None:
        return function(*arguments)
    with ThreadPool(jobs) as pool:
        return pool.run(function, *arguments)


def reserve_pixels(pixels: int) -> contextlib.AbstractContextManager[None]:
    """Count pixels against the memory of the calling thread's pool, if it has one. Never nest it."""
    pool = _current.pool
    return pool.reserve_pixels(pixels) if pool else contextlib.nullcontext()


def parallel_map(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`[function(item) for item in items]`, helped by whichever threads of the caller's pool are spare.

    If several items fail, the exception of the first of them is raised.

    >>> parallel_map(abs, [-1, -2])
    [1, 2]
    """
    pool = _current.pool
    if pool is None or pool.spare < 1:
        return [function(item) for item in items]
    return _shared_map(pool, function, items)


def _shared_map(pool: ThreadPool, function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    queue = deque(enumerate(items))
    results: dict[int, R] = {}
    failures: dict[int, Exception] = {}

    def drain() -> None:
        while not failures:
            try:
                index, item = queue.popleft()
            except IndexError:
                return
            try:
                results[index] = function(item)
            except Exception as failure:
                failures[index] = failure

    workers = [pool.submit(drain) for _ in range(min(pool.spare, len(queue) - 1))]
    drain()
    for worker in workers:
        if not worker.cancel():  # Only workers that have started are awaited, so nested calls cannot deadlock.
            worker.result()
    if failures:
        raise failures[min(failures)]
    return [results[index] for index in range(len(results))]


def run_together(*tasks: Callable[[], R]) -> list[R]:
    """The tasks' results, which are computed at the same time if threads are spare."""
    return parallel_map(lambda task: task(), tasks)
