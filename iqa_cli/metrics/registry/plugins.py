"""Loading the metrics of plug-ins, which are local Python files or other installed packages."""

import contextlib
import functools
import os
import sys
import threading
import types
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from typing import TYPE_CHECKING

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.record import PLUGGED_IN, Metric

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "iqa_cli.metrics"

LOADED_FILES: dict[str, bytes] = {}
"""The source of each plug-in file that has run, by its absolute path."""

thread_metrics = ContextVar[Mapping[str, Metric]]("thread_metrics", default=types.MappingProxyType({}))
"""The metrics that only the current thread can find: see `using_plugins`."""

_loading_lock = threading.RLock()


def load_plugin(path: str) -> None:
    """Run a Python file that registers metrics, unless it has run already and has not changed since."""
    source = _read(path)
    with _loading_lock:
        if LOADED_FILES.get(os.path.abspath(path)) != source:
            _run(path, source)
            LOADED_FILES[os.path.abspath(path)] = source


def load_installed_plugins(only_for: str | None = None) -> None:
    """Import, once, the modules that installed packages name in `ENTRY_POINT_GROUP`.

    Args:
        only_for: The name of the only entry point whose failure matters. By default that of any is an error.
    """
    with _loading_lock:
        failures = _load_entry_points()
    for entry, error in failures:
        if only_for in (None, entry.name):
            cause = f"the plug-in {entry.value} failed to load ({_explain(error)})"
            raise InputError(cause, "repair or uninstall it") from error


@contextlib.contextmanager
def using_plugins(files: Mapping[str, bytes]) -> Iterator[None]:
    """Let this thread alone find the metrics of some plug-ins, whose sources are given by path.

    A cluster's worker needs this, because it serves runs that have different plug-ins.
    """
    token = thread_metrics.set(_metrics_of(tuple(files.items())))
    try:
        yield
    finally:
        thread_metrics.reset(token)


@functools.lru_cache(8)
def _metrics_of(files: tuple[tuple[str, bytes], ...]) -> dict[str, Metric]:
    """Run plug-ins, and take the metrics that they add back out of the registry."""
    with _loading_lock:
        known = set(PLUGGED_IN)
        try:
            for path, source in files:
                _run(path, source)
        finally:
            added = {name: PLUGGED_IN.pop(name) for name in PLUGGED_IN.keys() - known}
        return added


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"the plug-in cannot be read ({error.strerror})", "check the path", subject=path) from None


def _run(path: str, source: bytes) -> None:
    """Run a plug-in's source as a module of its own."""
    absolute_path = os.path.abspath(path)
    module = types.ModuleType(f"iqa plug-in {absolute_path}")
    module.__file__ = absolute_path
    sys.modules[module.__name__] = module
    before = dict(PLUGGED_IN)
    try:
        exec(compile(source, absolute_path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        reason = _explain(error, absolute_path)
        raise InputError(f"the plug-in failed to load ({reason})", "correct it", subject=path) from error
    if before == PLUGGED_IN:
        raise InputError("the plug-in adds no metric", "decorate a function with `iqa_cli.metric`", subject=path)


@functools.cache
def _load_entry_points() -> list[tuple["EntryPoint", Exception]]:
    """Load every one that can be, and give the others with their errors."""
    from importlib.metadata import entry_points

    failures = []
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP)):
        try:
            entry.load()
        except Exception as error:
            failures.append((entry, error))
    return failures


def _explain(error: BaseException, plugin_file: str = "") -> str:
    """Describe an exception, with the number of the last line of the plug-in's file that led to it."""
    import traceback

    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == plugin_file]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"line {lines[-1]}: {cause}" if lines else cause
