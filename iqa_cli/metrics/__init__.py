"""The metrics: arrays in, a number out.

Every module in this folder is imported below, and registers its own functions with `@metric`. A new metric is
therefore one new file, with no other edit.
"""

import importlib
import os

from iqa_cli.metrics.registry.choices import DEFAULT_METRICS, MetricChoice, parse_metric, parse_metrics
from iqa_cli.metrics.registry.lookup import all_metrics, find_metric, known_metrics, require_built_in
from iqa_cli.metrics.registry.options import Bounds
from iqa_cli.metrics.registry.plugins import load_plugin
from iqa_cli.metrics.registry.record import Metric, metric

__all__ = [
    "DEFAULT_METRICS",
    "Bounds",
    "Metric",
    "MetricChoice",
    "all_metrics",
    "find_metric",
    "known_metrics",
    "load_plugin",
    "metric",
    "parse_metric",
    "parse_metrics",
    "require_built_in",
]


def _import_built_in_metrics() -> None:
    for file in sorted(os.listdir(os.path.dirname(__file__))):
        if file.endswith(".py") and not file.startswith(("_", ".")):
            importlib.import_module(f"{__name__}.{file.removesuffix('.py')}")


_import_built_in_metrics()
