"""`-m all` gains metrics from release to release. Results that were saved before then must still serve."""

from collections.abc import Collection, Sequence

from iqa_cli.metrics import MetricChoice
from iqa_cli.metrics.registry.lookup import is_in_all
from iqa_cli.metrics.registry.record import RELEASED_ORDER
from iqa_cli.settings.layers import Layer


def without_later_metrics(layers: Sequence[Layer], saved_columns: Collection[str]) -> tuple[list[Layer], list[str]]:
    """The layers with `all` as it was when some results were saved, and the metrics that this leaves out."""

    def is_later(choice: MetricChoice) -> bool:
        is_saved = any(column == choice.name or column.startswith(f"{choice.name}_") for column in saved_columns)
        is_from_all = choice.is_built_in and choice.label == choice.name and is_in_all(choice.metric)
        return is_from_all and choice.name not in RELEASED_ORDER and not is_saved

    trimmed = []
    left_out: set[str] = set()
    for layer in layers:
        choices = layer.values.get("metrics", ())
        if {choice.label for choice in choices}.issuperset(RELEASED_ORDER):
            left_out |= {choice.name for choice in choices if is_later(choice)}
            layer = layer._replace(values={**layer.values, "metrics": tuple(c for c in choices if not is_later(c))})
        trimmed.append(layer)
    return trimmed, sorted(left_out)
