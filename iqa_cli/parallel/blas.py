"""Keeping NumPy's matrix products on the thread that asks for them."""

import contextlib
import functools
import threading
from collections.abc import Iterator

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_users = 0
_restore = contextlib.ExitStack()


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    """Stop BLAS from using threads of its own, which would ignore `jobs` and could change the order of its sums.

    The limit is the whole process's, so the program's own setting comes back when the last user has left.
    """
    global _users
    with _lock:
        if not _users:
            _restore.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _restore.close()


@functools.cache
def _libraries() -> ThreadpoolController:
    """Those loaded so far, which include NumPy's. Finding them takes milliseconds."""
    return ThreadpoolController()
