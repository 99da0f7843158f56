"""What a check scores, and its limit, where nobody has chosen."""

from collections.abc import Sequence

from iqa_cli.checks.thresholds import Threshold
from iqa_cli.metrics import MetricChoice, parse_metric
from iqa_cli.settings.columns import Column
from iqa_cli.settings.layers import Layer

SPOT = Column(MetricChoice("spot", "spot"))
"""The built-in metric. A plug-in may have taken its name."""

DEFAULT_THRESHOLD = Threshold(SPOT, "max", 1)
"""For each pair that has no other."""


def for_a_check(layers: Sequence[Layer]) -> list[Layer]:
    """The layers with `spot` as the default metric, and beside any that they choose, since it says where changes are.

    Tolerances are dropped. They are for baselines, and may name metrics that only `iqa compare` scores by default.
    """
    spot = parse_metric(SPOT.name)
    changed = [Layer({"metrics": (spot,)}, is_implied=True)]
    for layer in layers:
        values = {name: value for name, value in layer.values.items() if name != "tolerance"}
        if "metrics" in values and spot not in values["metrics"]:
            values["metrics"] = (spot, *values["metrics"])
        changed.append(layer._replace(values=values))
    return changed
