"""The `iqa` command: one Click command per file; flags in, exit code out."""

import contextlib
import ctypes
import gc
import os
import sys

# The numbers of three of mallopt's parameters, from glibc's malloc.h.
_M_TRIM_THRESHOLD = -1
_M_TOP_PAD = -2
_M_MMAP_THRESHOLD = -3


def run() -> None:
    """Start the program. Most of a short run is imports, so they are made as cheap as they can be."""
    # BLAS would start a thread per core as NumPy loads, and they would only compete with ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)
    _keep_freed_memory()

    from iqa_cli.cli.main import main
    from iqa_cli.parallel import ownership

    ownership.is_the_command = True
    raise SystemExit(main())


def _keep_freed_memory() -> None:
    """Have glibc reuse one pair's planes for the next. By default it returns them, and every page faults in again."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            tune = ctypes.CDLL(None).mallopt
            tune(_M_MMAP_THRESHOLD, 16 * 2**20)
            tune(_M_TRIM_THRESHOLD, 64 * 2**20)
            tune(_M_TOP_PAD, 64 * 2**20)  # Without this, a thread's second heap goes back whenever it is empty.
