"""Finding metrics by name, among the built-in ones, other packages' and those in local files."""

import contextlib
import functools
import os
import sys
import threading
import types
from collections.abc import Iterator, Mapping
from contextvars import ContextVar

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.record import REGISTRY, Metric
from iqa_cli.wording import suggestion

ENTRY_POINT_GROUP = "iqa_cli.metrics"

RELEASED_ORDER = (
    *("de76", "de2000", "essim", "eiqa", "fsim", "fsimc", "gmsd", "gmsm", "haarpsi", "vif", "ifc", "vifp", "mdsi"),
    *("nqm", "psnr", "mse", "rmse", "mae", "ad", "md", "pmse", "nk", "sc", "rfsim", "ssim", "ssim_ds", "wssim"),
    *("msssim", "uqi", "vsi", "vsnr"),
)
"""The order of `-m all`, which scripts rely on. Any other metric follows these."""

LOADED_FILES: dict[str, bytes] = {}
"""The source of each plug-in file that has run, by its absolute path."""

_loading = threading.RLock()
_visitors = ContextVar[Mapping[str, Metric]]("visitors", default=types.MappingProxyType({}))


def find_metric(name: str) -> Metric:
    """The metric of a name. Installed packages are searched, which is slow, only for a name that is not known yet."""
    if visitor := _visitors.get().get(name):
        return visitor
    if name not in REGISTRY and name not in all_metrics():
        raise InputError(f"unknown metric {name!r}", f"{suggestion(name, REGISTRY)}`iqa metrics` lists them all")
    return REGISTRY[name]


def all_metrics() -> dict[str, Metric]:
    """Every metric by name, the built-in ones first."""
    with _loading:
        _load_entry_points()
    return {name: REGISTRY[name] for name in RELEASED_ORDER} | REGISTRY


def load_plugin(path: str) -> None:
    """Run a Python file that registers metrics, once."""
    source = _read(path)
    with _loading:
        if LOADED_FILES.get(os.path.abspath(path)) != source:
            _run(path, source)
            LOADED_FILES[os.path.abspath(path)] = source


@contextlib.contextmanager
def using_plugins(files: Mapping[str, bytes]) -> Iterator[None]:
    """Let this thread alone find the metrics of some plug-ins. A cluster's worker serves runs with different ones."""
    token = _visitors.set(_metrics_of(tuple(files.items())))
    try:
        yield
    finally:
        _visitors.reset(token)


@functools.lru_cache(8)
def _metrics_of(files: tuple[tuple[str, bytes], ...]) -> dict[str, Metric]:
    with _loading:
        known = set(REGISTRY)
        try:
            for path, source in files:
                _run(path, source)
        finally:
            added = {name: REGISTRY.pop(name) for name in REGISTRY.keys() - known}
        return added


def _run(path: str, source: bytes) -> None:
    place = os.path.abspath(path)
    module = types.ModuleType(f"iqa plug-in {place}")
    module.__file__, sys.modules[module.__name__] = place, module
    before = dict(REGISTRY)
    try:
        exec(compile(source, place, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(
            f"the plug-in failed to load ({_explain(error, place)})", "correct it", subject=path
        ) from error
    if before == REGISTRY:
        raise InputError("the plug-in adds no metric", "decorate a function with `iqa_cli.metric`", subject=path)


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise InputError(f"the plug-in cannot be read ({error.strerror})", "check the path", subject=path) from None


def _explain(error: BaseException, place: str) -> str:
    """An exception in one line, with the last line of the plug-in that led to it."""
    import traceback

    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == place]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"line {lines[-1]}: {cause}" if lines else cause


@functools.cache
def _load_entry_points() -> None:
    from importlib.metadata import entry_points

    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP)):
        try:
            entry.load()
        except Exception as error:
            cause = _explain(error, "")
            raise InputError(f"the plug-in {entry.value} failed to load ({cause})", "repair or uninstall it") from error
