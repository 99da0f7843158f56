"""The metrics: arrays in, a number out. Each module here registers its own, so a new one needs no other edit."""

import importlib
import os

from iqa_cli.metrics.registry.choices import DEFAULT_METRICS, MetricChoice, parse_metric, parse_metrics
from iqa_cli.metrics.registry.plugins import all_metrics, find_metric, load_plugin
from iqa_cli.metrics.registry.record import Bounds, Metric, metric

__all__ = [
    "DEFAULT_METRICS",
    "Bounds",
    "Metric",
    "MetricChoice",
    "all_metrics",
    "find_metric",
    "load_plugin",
    "metric",
    "parse_metric",
    "parse_metrics",
]

for _file in sorted(os.listdir(os.path.dirname(__file__))):
    if _file.endswith(".py") and not _file.startswith(("_", ".")):
        importlib.import_module(f"{__name__}.{_file.removesuffix('.py')}")
