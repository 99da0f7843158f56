"""Finding metrics by name, among the built-in ones and those of plug-ins.

A plug-in keeps its name when a later release adds a metric of that name.
"""

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.backbones import backbone_of
from iqa_cli.metrics.registry.plugins import load_installed_plugins, thread_metrics
from iqa_cli.metrics.registry.record import BUILT_IN, PLUGGED_IN, REGISTRY, RELEASED_ORDER, Metric
from iqa_cli.wording import suggestion

_LATER_ORDER = ("spot", "ssimulacra2", "butteraugli", "butteraugli3", "flip", "pixelmatch")
"""The built-in metrics that `-m all` has gained, in the order that their columns keep. Any others come after them."""


def find_metric(name: str) -> Metric:
    """The metric of a name. Installed packages are searched, which is slow, only if one of them could have it."""
    if name in RELEASED_ORDER:
        return BUILT_IN[name]
    if name in BUILT_IN:
        return _plugged_in(name) or BUILT_IN[name]
    return find_plugin_metric(name)


def find_plugin_metric(name: str) -> Metric:
    """A plug-in's metric, and never a built-in one in its place."""
    if found := _plugged_in(name):
        return found
    if name in BUILT_IN:
        raise InputError(f"the plug-in that defines {name} is missing", "install it on every worker")
    raise InputError(f"unknown metric {name!r}", f"{suggestion(name, REGISTRY)}`iqa metrics` lists them all")


def require_built_in(name: str) -> None:
    """Call this before giving a built-in metric a default limit, which would mean nothing for a plug-in's."""
    found = find_metric(name)
    if not found.is_built_in:
        cause = f"a plug-in's metric is named {name}, so it hides the one that is checked by default"
        remedy = "rename the function, or give a threshold of your own"
        raise InputError(cause, remedy, subject=found.function.__module__)


def all_metrics() -> dict[str, Metric]:
    """The metrics of `-m all`."""
    return {name: metric for name, metric in known_metrics().items() if is_in_all(metric)}


def is_in_all(metric: Metric) -> bool:
    """Whether a metric is one of quality that needs no weights."""
    return not metric.is_of_file and not backbone_of(metric)


def known_metrics() -> dict[str, Metric]:
    """Every metric by name: those of `RELEASED_ORDER`, then those of plug-ins, and last the later built-in ones.

    Scripts rely on the order of the columns of `-m all`, so a new metric moves none of a plug-in's.
    """
    load_installed_plugins()
    later = [name for name in _LATER_ORDER if name in BUILT_IN]
    return {name: REGISTRY[name] for name in (*RELEASED_ORDER, *PLUGGED_IN, *later, *BUILT_IN)}


def _plugged_in(name: str) -> Metric | None:
    for_this_thread = thread_metrics.get()
    if name in for_this_thread:
        return for_this_thread[name]
    if name not in PLUGGED_IN:
        # Someone else's broken package must not stop a built-in metric.
        load_installed_plugins(only_for=name if name in BUILT_IN else None)
    return PLUGGED_IN.get(name)
