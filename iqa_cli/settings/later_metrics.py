"""`-m all` gains metrics from release to release. Commands and results from before then must still serve."""

from collections.abc import Callable, Collection, Sequence

from iqa_cli.metrics import MetricChoice
from iqa_cli.metrics.registry.lookup import is_in_all
from iqa_cli.metrics.registry.record import RELEASED_ORDER
from iqa_cli.settings.layers import Layer

Trimmed = tuple[list[Layer], list[str]]
"""Layers whose `all` lacks some later metrics, and a message on those if there are any."""


def as_when_saved(layers: Sequence[Layer], path: str, columns: Collection[str]) -> Trimmed:
    """The layers with `all` as it was when a file of results with these columns was written."""

    def is_missing(name: str) -> bool:
        return not any(column == name or column.startswith(f"{name}_") for column in columns)

    return _without_later_metrics(layers, is_missing, f"which `all` did not have when {path} was written")


def yielding_to_fields(layers: Sequence[Layer], fields: Collection[str]) -> Trimmed:
    """A field or a kept column keeps its name, such as `flip`, when `all` gains a metric of that name."""
    names = {field.lower() for field in fields}
    return _without_later_metrics(layers, lambda name: name in names, "since a field has that name")


def _without_later_metrics(layers: Sequence[Layer], is_unwanted: Callable[[str], bool], reason: str) -> Trimmed:
    def is_left_out(choice: MetricChoice) -> bool:
        is_from_all = choice.is_built_in and choice.label == choice.name and is_in_all(choice.metric)
        return is_from_all and choice.name not in RELEASED_ORDER and is_unwanted(choice.name)

    trimmed = []
    left_out: dict[str, None] = {}
    for layer in layers:
        choices = layer.values.get("metrics", ())
        if {choice.label for choice in choices}.issuperset(RELEASED_ORDER):
            left_out |= dict.fromkeys(choice.name for choice in choices if is_left_out(choice))
            kept = tuple(choice for choice in choices if not is_left_out(choice))
            layer = layer._replace(values={**layer.values, "metrics": kept})
        trimmed.append(layer)
    return trimmed, [f"Leaving out {', '.join(left_out)}, {reason}"] if left_out else []
