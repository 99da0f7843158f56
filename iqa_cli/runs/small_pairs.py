"""The workers of a command that has many pairs.

Scoring a small pair is largely Python, which only one thread can run at a time, so small pairs go to processes in
batches. Any other pair is left to the threads, which share its reference and one bound on memory.
"""

import contextlib
import functools
import itertools
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from typing import Any, NamedTuple, TypeVar

from iqa_cli.errors import InputError
from iqa_cli.files import is_pipe_or_device
from iqa_cli.pairing import Pair
from iqa_cli.parallel import ThreadPool, usable_memory
from iqa_cli.parallel.processes import ProcessPool, WorkerDied, can_fork
from iqa_cli.runs.reference_cache import ReferenceCache
from iqa_cli.scoring.reference import Reference

R = TypeVar("R")
Scorer = Callable[[Pair, Reference], R]

SMALL = 2**17
"""The most pixels of a small pair."""

PAIRS_TO_TRY = 8
"""A run has processes if one of its first pairs is small."""

BATCH_SECONDS = 0.05
LARGEST_BATCH = 64
BYTES_PER_PROCESS = 2**26

_MOST_WAITING = 1024  # rows, behind one that a thread is still scoring


class _Scored(NamedTuple):
    """The results of a batch, with None for each pair that is left to the threads, and the time that it took."""

    results: list[Any]
    seconds: float


Processes = ProcessPool[list[Pair], _Scored]


class _NotSmall(Exception):
    """Stops the work on a pair once its headers are read, and before it is decoded."""


class _OnlySmall(ThreadPool):
    """A pool of just the calling thread, which has room for no pair but a small one."""

    def __init__(self) -> None:
        super().__init__(jobs=1)
        self.has_admitted = False

    def reserve_pixels(self, pixels: int) -> contextlib.AbstractContextManager[None]:
        if pixels > SMALL:
            raise _NotSmall
        self.has_admitted = True
        return contextlib.nullcontext()


def fork_if_small(score: Scorer[R], pairs: Iterable[Pair], most: int) -> Processes | None:
    """Up to so many processes for some pairs; None if they would not pay, or cannot be had.

    The pair that proves small is scored here first, so that the processes start with its decoder and metrics loaded.
    """
    pool = _OnlySmall()
    for pair in itertools.islice((pair for pair in pairs if pair.reference and pair.test), PAIRS_TO_TRY):
        pool.run(_score_batch, score, [pair])
        if pool.has_admitted:
            break
    count = min(most, usable_memory() // 2 // BYTES_PER_PROCESS)
    if not pool.has_admitted or count < 2 or not can_fork():
        return None
    return ProcessPool(functools.partial(pool.run, _score_batch, score), count) or None


def score_with_processes(
    score: Scorer[R], pairs: Iterable[Pair], processes: Processes, threads: ThreadPool
) -> Iterator[R]:
    """The results in the pairs' order."""
    references: ReferenceCache | None = None
    waiting: deque[Future[R]] = deque()
    for pair, result in _in_batches(pairs, processes):
        if result is None:
            references = references or ReferenceCache(pairs)
            waiting.append(threads.submit(references.call, score, pair))
        elif waiting:
            waiting.append(Future())
            waiting[-1].set_result(result)
        else:
            yield result
        while waiting and (waiting[0].done() or len(waiting) > _MOST_WAITING):
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _in_batches(pairs: Iterable[Pair], processes: Processes) -> Iterator[tuple[Pair, R | None]]:
    """Each pair with what a process made of it. Each batch is sized by the time that an earlier one took."""
    size = 1

    def batches() -> Iterator[list[Pair]]:
        remaining = iter(pairs)
        while batch := list(itertools.islice(remaining, size)):
            yield batch

    try:
        for batch, (results, seconds) in processes.map(batches()):
            fitting = int(len(batch) * BATCH_SECONDS / seconds)
            size = max(1, min(fitting, 2 * size, LARGEST_BATCH))
            yield from itertools.zip_longest(batch, results)
    except WorkerDied as death:
        first = death.task[0]
        cause = f"the process that was scoring this pair or one soon after it {death}"
        remedy = "check the free memory and run it again, with --resume for a CSV, or use -j 1"
        raise InputError(cause, remedy, subject=first.test or first.reference) from None


def _score_batch(score: Scorer[R], batch: list[Pair]) -> _Scored:
    """Score the small pairs. Two others in a row end it, since more are likely to follow and would be read twice."""
    start = time.perf_counter()
    references = ReferenceCache(batch)
    results: list[R | None] = []
    for pair in batch:
        results.append(references.call(functools.partial(_score_if_small, score), pair))
        if results[-2:] == [None, None]:
            break
    return _Scored(results, time.perf_counter() - start)


def _score_if_small(score: Scorer[R], pair: Pair, reference: Reference) -> R | None:
    """It must run in an `_OnlySmall`."""
    if is_pipe_or_device(pair.reference) or is_pipe_or_device(pair.test):
        return None  # No other process would get its bytes.
    try:
        return score(pair, reference)
    except Exception:  # If it is not for the size, a thread will raise the same where it can be reported.
        return None
