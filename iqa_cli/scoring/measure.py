"""Running the metrics on two opaque images of one size, each plane once however many columns need it."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError, UndefinedScore
from iqa_cli.images.planes import Channel, are_equal
from iqa_cli.metrics import MetricChoice
from iqa_cli.metrics.signal.error_sums import ErrorSums
from iqa_cli.parallel import parallel_map
from iqa_cli.scoring.outcomes import Outcome, mean_of_planes
from iqa_cli.scoring.planes import Planes
from iqa_cli.settings.columns import Column


class _OnPlane(NamedTuple):
    outcomes: dict[str, Outcome]
    errors: ErrorSums | None
    equal: bool


def measure(x: Planes, y: Planes, columns: Sequence[Column]) -> list[Outcome]:
    """The outcome of each column, for the reference x and the test image y."""
    identical = y.equals(x)
    needed = [column for column in columns if not identical or column.metric.identical is None]
    planes = _measure_planes(x, y, needed)

    def outcome(column: Column) -> Outcome:
        metric, choice = column.metric, column.choice
        if identical and metric.identical is not None:
            return Outcome(metric.identical)
        if metric.takes == "rgb":
            return _on_arrays(choice, x.rgb().array, y.rgb().array)
        if metric.identical is not None and all(planes[channel].equal for channel in column.channels):
            return Outcome(metric.identical)
        if metric.takes == "errors":
            return _call(
                choice, ErrorSums.pooled(filter(None, (planes[channel].errors for channel in column.channels)))
            )
        return mean_of_planes({channel: planes[channel].outcomes[choice.label] for channel in column.channels})

    return [outcome(column) for column in columns]


def _measure_planes(x: Planes, y: Planes, columns: Sequence[Column]) -> dict[Channel, _OnPlane]:
    rounded = x.is_8_bit and y.is_8_bit
    stand_ins: dict[Channel, Channel] = {}
    wanted: dict[Channel, dict[str, MetricChoice]] = {}
    for column in columns:
        for channel in column.channels:
            stand_ins[channel] = x.stand_in(channel) if x.is_gray and y.is_gray else channel
            wanted.setdefault(stand_ins[channel], {})[column.choice.label] = column.choice

    def on_plane(channel: Channel) -> _OnPlane:
        kept = x.plane(channel, rounded), y.plane(channel, rounded)
        planes, choices = [plane.array for plane in kept], wanted[channel].values()
        errors = ErrorSums.between(*planes) if any(choice.metric.takes == "errors" for choice in choices) else None
        outcomes = {choice.label: _on_arrays(choice, *planes) for choice in choices if choice.metric.takes == "plane"}
        return _OnPlane(outcomes, errors, not errors.max_abs_d if errors else are_equal(*planes))

    results: Iterable[_OnPlane]
    if wanted and not x.is_gray and all(column.metric.takes != "plane" for column in columns):
        results = _errors_alone(x, y, list(wanted), rounded)
    else:
        results = parallel_map(on_plane, wanted) if x.keeps_planes and y.keeps_planes else map(on_plane, wanted)
    measured = dict(zip(wanted, results, strict=True))
    return {channel: measured[stand_in] for channel, stand_in in stand_ins.items()}


def _errors_alone(x: Planes, y: Planes, channels: list[Channel], rounded: bool) -> list[_OnPlane]:
    """Sums need no neighbours, so each strip is converted and summed while it is still in the cache."""

    def of_strip(part: slice) -> list[ErrorSums]:
        return list(map(ErrorSums.between, x.strip(part, channels, rounded), y.strip(part, channels, rounded)))

    by_plane = map(ErrorSums.pooled, zip(*parallel_map(of_strip, x.parts()), strict=True))
    return [_OnPlane({}, errors, not errors.max_abs_d) for errors in by_plane]


def _on_arrays(choice: MetricChoice, *images: Array) -> Outcome:
    least = choice.metric.shortest_side(**dict(choice.options))
    if min(images[0].shape[:2]) < least:
        return Outcome(None, f"the image is too small: each side must be at least {least} pixels")
    return _call(choice, *(images if choice.metric.compact else map(_read_only_floats, images)))


def _read_only_floats(image: Array) -> Array:
    floats = image.astype(np.float64)
    floats.flags.writeable = False
    return floats


def _call(choice: MetricChoice, *arguments: object) -> Outcome:
    try:
        score = float(choice.metric.function(*arguments, **dict(choice.options)))
    except UndefinedScore as reason:
        return Outcome(None, str(reason) or "the metric gave no reason")
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise InputError(f"the metric {choice.label} failed ({cause})", "report it to the metric's author") from error
    return Outcome(None, "the metric gave no number") if math.isnan(score) else Outcome(score + 0.0)
