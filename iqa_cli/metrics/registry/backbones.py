"""The metrics that need a network's weights, which users get with `iqa weights get`."""

from collections.abc import Callable

from iqa_cli.metrics.registry.options import Value
from iqa_cli.metrics.registry.record import Function, Metric

_CHOOSERS: dict[Callable[..., float], Callable[..., str]] = {}
"""By a metric's function, the one that names its network."""


def needs_backbone(choose: Callable[..., str]) -> Callable[[Function], Function]:
    """Declare that a metric loads a network, whose name `choose` gives from all of the options, by keyword.

    The metric is then left out of `-m all`, and a run that lacks the weights stops before any work.
    """

    def register(function: Function) -> Function:
        _CHOOSERS[function] = choose
        return function

    return register


def backbone_of(metric: Metric, **options: Value) -> str | None:
    """The network that a metric needs with these options, if any."""
    choose = _CHOOSERS.get(metric.function)
    return choose(**(metric.defaults | options)) if choose else None


def backbones_by_label(metric: Metric) -> dict[str, str]:
    """Every network that a metric can need, by how it is asked for: "lpips" has "alex", and "lpips:net=vgg" "vgg"."""
    usual = backbone_of(metric)
    if usual is None:
        return {}
    found = {metric.name: usual}
    for option in metric.options.values():
        for value in option.choices:
            other = backbone_of(metric, **{option.name: value})
            if other and other != usual:
                found[f"{metric.name}:{option.name}={value}"] = other
    return found
