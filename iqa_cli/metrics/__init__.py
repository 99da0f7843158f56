"""The metrics: arrays in, a number out. Every module in `families` is imported, and registers its own."""

from iqa_cli.metrics import families  # noqa: F401
from iqa_cli.metrics.choices import DEFAULT_METRICS, Choice, choose, choose_all
from iqa_cli.metrics.plugins import all_metrics, find_metric, load_plugin
from iqa_cli.metrics.registry import Bounds, Metric, metric

__all__ = [
    "DEFAULT_METRICS",
    "Bounds",
    "Choice",
    "Metric",
    "all_metrics",
    "choose",
    "choose_all",
    "find_metric",
    "load_plugin",
    "metric",
]
