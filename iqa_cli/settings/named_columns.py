"""From the name in a threshold or a saved file to the metric, mode and channel that it takes to score it."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from iqa_cli.errors import InputError
from iqa_cli.images.planes import GENERAL_MODES, MODES
from iqa_cli.metrics import known_metrics
from iqa_cli.metrics.registry.choices import parse_metric
from iqa_cli.settings.columns import Column, columns_of, covered_by
from iqa_cli.settings.layers import Layer
from iqa_cli.wording import suggestion

_CHANNELS = "rgb_[rgb]|lab_[lab]"
_MODE_AND_CHANNEL = re.compile(rf"_({'|'.join(MODES)}|{_CHANNELS})$", re.IGNORECASE)
_GENERAL_MODE_AND_CHANNEL = re.compile(rf"_({'|'.join(GENERAL_MODES)}|{_CHANNELS})$", re.IGNORECASE)


def named_columns(layer: Layer, scored: Sequence[Column] = ()) -> list[Column]:
    """What a layer's thresholds name beyond the columns that are scored. A metric's bare name gives one with no mode.

    Raises:
        InputError: A name is not that of any metric or column.
    """
    columns = []
    for key, names in (("min", layer.limits.min), ("max", layer.limits.max)):
        try:
            columns += [column_named(name.strip()) for name in names if not covered_by(name, scored)]
        except InputError as error:
            raise error.about(layer.where(key)) from None
    return columns


def layer_that_scores(columns: Iterable[Column], bare_modes: Sequence[str]) -> Layer:
    """The metrics, modes and channels that it takes to score some columns. One with no mode gets `bare_modes`."""
    metrics = []
    modes: list[str] = []
    values: dict[str, Any] = {}
    for column in columns:
        metrics.append(column.choice)
        modes += [column.mode] if column.mode else bare_modes
        if column.channel:
            values["per_channel"] = True
    values |= {"metrics": tuple(dict.fromkeys(metrics)), "modes": tuple(dict.fromkeys(modes))}
    return Layer(values, is_implied=True)


def names_a_score(name: str) -> bool:
    """Whether iqa could have given a column of scores this name. A bare `md` is a field, since `md` has modes.

    A general mode marks a score even if its metric is unknown. `_y` does not, since many fields end that way.

    >>> [names_a_score(name) for name in ("md_rgb", "md_y", "de2000", "bpp", "plugin_l", "plugin_lab_a")]
    [True, True, True, True, True, True]
    >>> [names_a_score(name) for name in ("md", "tool", "offset_y")]
    [False, False, False]
    """
    if _GENERAL_MODE_AND_CHANNEL.search(name):
        return True
    try:
        column = column_named(name)
    except InputError:
        return False
    return column in columns_of([column.choice], list(MODES))


def column_named(name: str) -> Column:
    """A metric's bare name gives a column with no mode."""
    metrics = known_metrics()
    label = name if name.lower() in metrics else _MODE_AND_CHANNEL.sub("", name)
    if label.partition(":")[0].strip().lower() in metrics:
        choice = parse_metric(label)
        if label == name:
            return Column(choice)
        if found := covered_by(name, columns_of([choice], list(MODES), per_channel=True)):
            return found[0]
    known = [*metrics, *(column.name for each in metrics for column in columns_of([parse_metric(each)], list(MODES)))]
    cause = f"{name} is not being scored, since no metric or column has that name"
    raise InputError(cause, f"{suggestion(name.lower(), known)}`iqa metrics` lists the metrics")
