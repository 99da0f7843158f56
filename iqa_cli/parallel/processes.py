"""Forked copies of this process that run one function, for work that is too much Python for threads to share."""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")

AHEAD = 8
"""Tasks started per process ahead of the oldest unfinished one, so that one slow task leaves no process idle."""

FILES_PER_PROCESS = 8
"""Each process takes three of the files that this one may have open. The rest is left for images and outputs."""

_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h


class WorkerDied(Exception):
    """A process ended before it had answered. The message says how, such as "was killed by signal 9"."""

    def __init__(self, task: Any, exit_code: int) -> None:
        super().__init__(f"was killed by signal {-exit_code}" if exit_code < 0 else f"exited with {exit_code}")
        self.task = task


def can_fork() -> bool:
    """Whether a copy of this process would be sound. That needs Linux, and no other thread, not even a library's."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


class ProcessPool(Generic[T, R]):
    """Up to `count` processes, or as many as the system allows, which may be none. They end with this one.

    The tasks and the results must pickle. The function need not, but it must raise nothing.
    """

    def __init__(self, function: Callable[[T], R], count: int) -> None:
        self._function = function
        self._processes: dict[Connection, BaseProcess] = {}
        # Until a process has its own handler, a Ctrl-C would have it print a traceback.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            with contextlib.suppress(OSError):
                for _ in range(min(count, os.sysconf("SC_OPEN_MAX") // FILES_PER_PROCESS)):
                    self._fork()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)

    def __len__(self) -> int:
        return len(self._processes)

    def close(self) -> None:
        """End the processes at once, whatever they are doing."""
        for process in self._processes.values():
            process.kill()
        for connection, process in self._processes.items():
            process.join()
            connection.close()

    def map(self, tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each task with its result, in order.

        Only an idle process is sent a task. It is then reading, so neither side can block the other with a full pipe.
        """
        numbered = enumerate(tasks)
        idle = list(self._processes)
        busy: dict[Connection, tuple[int, T]] = {}
        started: deque[tuple[int, T]] = deque()
        results: dict[int, R] = {}
        while True:
            while idle and len(started) < AHEAD * len(self) and (new := next(numbered, None)):
                connection = idle.pop()
                with self._watching(connection, new[1]):
                    connection.send(new[1])
                busy[connection] = new
                started.append(new)
            if not started:
                return
            if started[0][0] in results:
                number, task = started.popleft()
                yield task, results.pop(number)
                seconds_to_wait = 0
            else:
                seconds_to_wait = None
            ready = wait(list(busy), seconds_to_wait)
            for connection in [connection for connection in busy if connection in ready]:
                number, task = busy.pop(connection)
                with self._watching(connection, task):
                    results[number] = connection.recv()
                idle.append(connection)

    @contextlib.contextmanager
    def _watching(self, connection: Connection, task: T) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            process = self._processes[connection]
            process.kill()
            process.join()
            raise WorkerDied(task, process.exitcode or 0) from None

    def _fork(self) -> None:
        context = multiprocessing.get_context("fork")
        ours, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=self._serve, args=(theirs, [ours, *self._processes]), daemon=True)
            process.start()
        self._processes[ours] = process

    def _serve(self, connection: Connection, parents_ends: list[Connection]) -> None:
        """The life of a process. It ends when the parent's end of its pipe closes, if no signal has ended it before."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers a Ctrl-C for all.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        for end in parents_ends:
            end.close()
        with contextlib.suppress(EOFError, OSError):
            while True:
                connection.send(self._function(connection.recv()))
