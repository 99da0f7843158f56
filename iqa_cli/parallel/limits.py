"""How much of the machine this process may use, a container's limits included."""

import functools
import math
import os
from collections.abc import Iterator

_ASSUMED_MEMORY = 4 * 2**30
"""The bytes that are taken to be free on a system that does not tell."""


def usable_cores() -> int:
    """The cores that the process may run on, or its CPU quota rounded up if that is less."""
    return min([_allowed_cores(), *cpu_quotas()])


def usable_memory() -> int:
    """The bytes that are free for the process: the machine's, or its container's limit if that is less."""
    return min([_free_memory(), *memory_limits()])


@functools.cache
def cpu_quotas(root: str = "/") -> list[int]:
    """The CPU quotas of the process's control groups, version 1 or 2, in whole cores."""
    quotas = []
    for folder in _control_groups(root, "cpu"):
        words = _words(folder, "cpu.max")
        if not words:  # Version 1 keeps the two numbers in separate files.
            words = _words(folder, "cpu.cfs_quota_us") + _words(folder, "cpu.cfs_period_us")
        if len(words) == 2 and all(word.isdigit() and int(word) > 0 for word in words):
            quota, period = map(int, words)
            quotas.append(math.ceil(quota / period))
    return quotas


def memory_limits(root: str = "/") -> list[int]:
    """The memory limits of the process's control groups, version 1 or 2, in bytes."""
    limits: list[int] = []
    for folder in _control_groups(root, "memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            limits.extend(int(word) for word in _words(folder, name) if word.isdigit())
    return limits


def _control_groups(root: str, controller: str) -> Iterator[str]:
    """The folders of the process's own group and of every group above it, since each one's limit binds."""
    for entry in _words(root, "proc/self/cgroup"):
        # An entry is "number:controllers:path". Version 2 names no controllers, and has one tree for all of them.
        controllers, _, path = entry.partition(":")[2].partition(":")
        if not controllers:
            mount = os.path.join(root, "sys/fs/cgroup")
        elif controller in controllers.split(","):
            mount = os.path.join(root, "sys/fs/cgroup", controller)
        else:
            continue
        parts = path.strip("/").split("/")
        for depth in range(len(parts) + 1):
            yield os.path.join(mount, *parts[:depth])


def _allowed_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _free_memory() -> int:
    """What Linux reports as available, or on other systems half of the physical memory."""
    words = _words("/proc", "meminfo")
    if "MemAvailable:" in words:
        return int(words[words.index("MemAvailable:") + 1]) * 1024
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    except (AttributeError, ValueError, OSError):
        return _ASSUMED_MEMORY


def _words(folder: str, name: str) -> list[str]:
    """The words of a file, or none if it cannot be read."""
    try:
        with open(os.path.join(folder, name), encoding="utf-8", errors="replace") as file:
            return file.read().split()
    except OSError:
        return []
