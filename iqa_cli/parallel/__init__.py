"""Threads across the cores: whole pairs first, and the parts of one pair when threads are spare."""

from iqa_cli.parallel.limits import usable_cores, usable_memory
from iqa_cli.parallel.once_cache import OnceCache
from iqa_cli.parallel.pool import ThreadPool, parallel_map, reserve_pixels, run_on_threads, run_together
from iqa_cli.parallel.splitting import strip_slices, strips

__all__ = [
    "OnceCache",
    "ThreadPool",
    "parallel_map",
    "reserve_pixels",
    "run_on_threads",
    "run_together",
    "strip_slices",
    "strips",
    "usable_cores",
    "usable_memory",
]
