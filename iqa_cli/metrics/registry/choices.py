"""A metric as a user asks for it: `ssim`, or `ssim:beta=0.1:gamma=0.1`."""

from collections.abc import Iterable
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.metrics.registry.lookup import all_metrics, find_metric, find_plugin_metric
from iqa_cli.metrics.registry.options import Value
from iqa_cli.metrics.registry.record import BUILT_IN, Metric
from iqa_cli.wording import comma_separated, suggestion

DEFAULT_METRICS = ("psnr", "ssim", "vif", "gmsd")


class MetricChoice(NamedTuple):
    """A metric and values for its options. It holds only names and numbers, so it can travel to other machines.

    Attributes:
        label: What was typed, which begins the names of its columns.
        is_built_in: Whose metric the name meant where it was typed. Another machine may have other plug-ins.
    """

    label: str
    name: str
    options: tuple[tuple[str, Value], ...] = ()
    is_built_in: bool = True

    @property
    def metric(self) -> Metric:
        return BUILT_IN[self.name] if self.is_built_in else find_plugin_metric(self.name)

    @property
    def title(self) -> str:
        """The heading in a table, such as "SSIM beta=0.1"."""
        return " ".join([self.metric.title, *self.label.split(":")[1:]])


def parse_metric(text: str) -> MetricChoice:
    """Read one metric and its options.

    >>> parse_metric("PSNR")
    MetricChoice(label='psnr', name='psnr', options=(), is_built_in=True)
    """
    name, *settings = (part.strip() for part in text.split(":"))
    metric = find_metric(name.lower())
    options: dict[str, Value] = {}
    label_parts = [metric.name]
    for setting in settings:
        key, _, value = (part.strip() for part in setting.partition("="))
        if key in options:
            raise InputError(f"{key} is given twice", "keep one", subject=text)
        options[key] = _parse_option(metric, key, value)
        label_parts.append(f"{key}={value}")
    return MetricChoice(":".join(label_parts), metric.name, tuple(options.items()), metric.is_built_in)


def parse_metrics(texts: Iterable[str]) -> tuple[MetricChoice, ...]:
    """Read comma-separated lists of metrics, where `all` stands for every one of quality. Repeats count once."""
    words = comma_separated(texts)
    if not words:
        raise InputError("no metric is named", "give one such as psnr, or see `iqa metrics`")
    choices: list[MetricChoice] = []
    for word in words:
        if word.lower() == "all":
            choices.extend(parse_metric(name) for name in all_metrics())
        else:
            choices.append(parse_metric(word))
    return tuple(dict.fromkeys(choices))


def _parse_option(metric: Metric, key: str, text: str) -> Value:
    if key not in metric.options:
        known = f"its options are {', '.join(metric.options)}" if metric.options else "it takes none"
        raise InputError(f"{metric.name} has no option {key!r}", f"{suggestion(key, metric.options)}{known}")
    option = metric.options[key]
    value = option.parse(text)
    if value is None:
        remedy = f"give {option.allowed}, as in {key}={option.default}"
        raise InputError(f"{key} cannot be {text!r}", remedy, subject=metric.name)
    return value
