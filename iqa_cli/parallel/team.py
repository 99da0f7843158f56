"""A pool of threads that the work running on it can draw on in turn."""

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

_current = threading.local()


class Team:
    """At most `jobs` threads at work, on no more pixels at once than half of the free memory can hold."""

    def __init__(self, jobs: int | None = None, pixel_budget: int | None = None) -> None:
        self.jobs = jobs or usable_cores()
        self._pool = ThreadPoolExecutor(self.jobs, "iqa")
        self._changed = threading.Condition()
        self._tasks = 0
        self._pixels = 0
        self._pixel_budget = pixel_budget
        self._waiting: deque[object] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    @property
    def spare(self) -> int:
        """The threads that have nothing to do. A task that waits for memory keeps its thread."""
        return self.jobs - self._tasks

    def submit(self, function: Callable[..., R], *arguments: Any) -> Future[R]:
        """Start a task on one of the team's threads."""
        self._count(1)
        future = self._pool.submit(self._as_member, function, *arguments)
        future.add_done_callback(lambda _: self._count(-1))
        return future

    def run(self, function: Callable[..., R], *arguments: Any) -> R:
        """Run a task on the calling thread, which counts as one of the team."""
        self._count(1)
        try:
            return self._as_member(function, *arguments)
        finally:
            self._count(-1)

    @contextlib.contextmanager
    def holding(self, pixels: int) -> Iterator[None]:
        """Wait in line until there is room for so many pixels. A task alone always has room."""
        ticket = object()
        with self._changed:
            self._waiting.append(ticket)
            self._changed.wait_for(lambda: self._waiting[0] is ticket and self._has_room(pixels))
            self._waiting.popleft()
            self._pixels += pixels
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._pixels -= pixels
                self._changed.notify_all()

    def _has_room(self, pixels: int) -> bool:
        if not self._pixels:
            return True
        if self._pixel_budget is None:
            self._pixel_budget = usable_memory() // 2 // BYTES_PER_PIXEL
        return self._pixels + pixels <= self._pixel_budget

    def _count(self, change: int) -> None:
        with self._changed:
            self._tasks += change

    def _as_member(self, function: Callable[..., R], *arguments: Any) -> R:
        outer, _current.team = _team(), self
        try:
            return function(*arguments)
        finally:
            _current.team = outer


def _team() -> Team | None:
    return getattr(_current, "team", None)


def holding(pixels: int) -> contextlib.AbstractContextManager[None]:
    """Count pixels against the memory of the calling thread's team, if it has one. Never nest it."""
    team = _team()
    return team.holding(pixels) if team else contextlib.nullcontext()


def spread(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`[function(item) for item in items]`, helped by whichever threads of the caller's team are spare.

    >>> spread(abs, [-1, -2])
    [1, 2]
    """
    queue, team = deque(enumerate(items)), _team()
    if team is None or team.spare < 1 or len(queue) < 2:
        return [function(item) for _, item in queue]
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

    helpers = [team.submit(drain) for _ in range(min(team.spare, len(queue) - 1))]
    drain()
    for helper in helpers:
        if not helper.cancel():  # Only helpers that have started are awaited, so nested calls cannot deadlock.
            helper.result()
    if failures:
        raise failures[min(failures)]
    return [results[index] for index in range(len(results))]


def together(*tasks: Callable[[], R]) -> list[R]:
    """The tasks' results, which are computed at the same time if threads are spare."""
    return spread(lambda task: task(), tasks)


def strips(shape: tuple[int, ...], pixels: int = 2**19, multiple: int = 1) -> list[range]:
    """Cut rows into equal runs of about so many pixels, each starting at a multiple of `multiple`.

    The cut depends on the size alone, so sums over strips have the same bits on any number of threads.

    >>> strips((1080, 1920))
    [range(0, 270), range(270, 540), range(540, 810), range(810, 1080)]
    """
    height, width = shape[:2]
    count = max(1, round(height * width / pixels))
    step = max(1, -(-height // (count * multiple))) * multiple
    return [range(top, min(top + step, height)) for top in range(0, height, step)]
