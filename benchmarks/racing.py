"""Timing rivals in turn, and the lines of the result."""

import contextlib
import math
import operator
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

IQA = Path(sys.executable).with_name("iqa")

# A child's peak memory starts at its parent's, so commands are started by this small process and not by the benchmark.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status != 0)
"""


class Result(NamedTuple):
    """One line of the table. `target` is such as "≥ 50", and applies to `figure`."""

    work: str
    ours: str
    rival: str
    figure: float
    unit: str = "× as fast"
    target: str = ""
    agreement: str = ""

    @property
    def cells(self) -> list[str]:
        figure = f"{self.figure:.0f}" if self.figure >= 20 else f"{self.figure:.{1 if self.figure >= 3 else 2}f}"
        verdict = ""
        if self.target:
            relation, limit = self.target.split()
            is_met = {"≥": operator.ge, "≤": operator.le}[relation](self.figure, float(limit))
            verdict = f"{self.target}, {'met' if is_met else '**missed**'}"
        return [self.work, self.ours, self.rival, figure + self.unit, verdict, self.agreement]


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def race(rivals: Mapping[str, Callable[[], Any]], rounds: int) -> tuple[dict[str, float], dict[str, Any]]:
    """Each rival's best time and its result. In every round each has its turn, and repeats for up to 150 ms."""
    best, results = dict.fromkeys(rivals, math.inf), {}
    for _ in range(rounds):
        for name, function in rivals.items():
            turn = time.perf_counter()
            while (start := time.perf_counter()) < turn + 0.15:
                results[name] = function()
                best[name] = min(best[name], time.perf_counter() - start)
    return best, results


def race_commands(rivals: Mapping[str, list[Any]], rounds: int) -> dict[str, Usage]:
    """Each command's quickest run, from start to exit. In every round each has its turn."""
    runs = [{name: _run(command) for name, command in rivals.items()} for _ in range(rounds)]
    return {name: min(run[name] for run in runs) for name in rivals}


def _run(command: list[Any]) -> Usage:
    done = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    seconds, cpu_seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, cpu_seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


@contextlib.contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Keep this thread, and every thread and process that it starts, on so many cores. Only Linux can."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-count:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def agreement(ours: Any, theirs: Any, tolerance: float) -> str:
    """How far apart scores are that should agree. A race between different answers would mean nothing."""
    import numpy as np

    gap = float(np.max(np.abs(np.asarray(ours, float) - np.asarray(theirs, float))))
    if not gap <= tolerance:
        raise SystemExit(f"scores that should agree within {tolerance} differ by {gap}")
    return f"{gap:.0e}".replace("e-0", "e-") if gap else "0"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
