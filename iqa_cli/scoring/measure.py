"""Running the metrics on two opaque images of one size, each plane once however many columns need it."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError, UndefinedScore
from iqa_cli.images.planes import Channel, are_equal
from iqa_cli.metrics import Metric, MetricChoice
from iqa_cli.metrics.registry.kept_pixels import OVER_KEPT_PIXELS
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.metrics.signal.error_sums import ErrorSums
from iqa_cli.parallel import parallel_map, strip_slices
from iqa_cli.scoring.outcomes import Outcome, mean_of_planes
from iqa_cli.scoring.planes import Planes
from iqa_cli.settings.columns import Column
from iqa_cli.wording import describe_exception


class _PlaneResults(NamedTuple):
    """What was measured on one channel: each metric's outcome by its label, and the sums if pixel errors need them."""

    outcomes: dict[str, Outcome]
    sums: ErrorSums | None
    are_equal: bool


def measure(x: Planes, y: Planes, columns: Sequence[Column], kept: Array | None = None) -> list[Outcome]:
    """The outcome of each column, for the reference x and the test image y.

    Args:
        kept: The only pixels to pool over, if not all. The images must be equal everywhere else.
    """
    shared_kept = None if kept is None else CachedArray(kept)  # While it lives, metrics can share work on these pixels.
    kept = shared_kept.array if shared_kept else None
    are_identical = y.equals(x)
    needed = [column for column in columns if not are_identical or column.metric.identical is None]
    by_channel = _measure_planes(x, y, needed, kept)

    def outcome(column: Column) -> Outcome:
        metric, choice = column.metric, column.choice
        if are_identical and metric.identical is not None:
            return Outcome(metric.identical)
        if metric.takes == "rgb":
            return _run_on_arrays(choice, x.rgb().array, y.rgb().array, kept)
        planes = {channel: by_channel[channel] for channel in column.channels}
        if metric.identical is not None and all(plane.are_equal for plane in planes.values()):
            return Outcome(metric.identical)
        if metric.takes == "errors":
            sums = ErrorSums.pooled(plane.sums for plane in planes.values() if plane.sums)
            return _run(choice, metric.function, sums)
        return mean_of_planes({channel: plane.outcomes[choice.label] for channel, plane in planes.items()})

    return [_whole_if_count(column.metric, outcome(column)) for column in columns]


def _whole_if_count(metric: Metric, outcome: Outcome) -> Outcome:
    """A built-in metric without decimals is a count. As an integer, it is written and compared exactly."""
    if outcome.score is None or metric.decimals or not metric.is_built_in:
        return outcome
    return outcome._replace(score=int(outcome.score))


def _measure_planes(
    x: Planes, y: Planes, columns: Sequence[Column], kept: Array | None
) -> dict[Channel, _PlaneResults]:
    """The results on every channel of the columns. Channels that have the same planes are measured once."""
    rounded = x.is_8_bit and y.is_8_bit
    equivalents: dict[Channel, Channel] = {}
    wanted: dict[Channel, dict[str, MetricChoice]] = {}
    for column in columns:
        for channel in column.channels:
            equivalents[channel] = x.equivalent(channel) if x.is_gray and y.is_gray else channel
            wanted.setdefault(equivalents[channel], {})[column.choice.label] = column.choice

    def on_channel(channel: Channel) -> _PlaneResults:
        # What metrics cache of a plane lives only as long as these two.
        x_plane, y_plane = x.plane(channel, rounded), y.plane(channel, rounded)
        return _measure_plane(x_plane.array, y_plane.array, list(wanted[channel].values()), kept)

    needs_only_sums = all(column.metric.takes != "plane" for column in columns)
    if wanted and needs_only_sums and not x.is_gray and kept is None:
        results = _sum_errors_by_strip(x, y, list(wanted), rounded)
    elif x.caches_planes and y.caches_planes:
        results = parallel_map(on_channel, wanted)
    else:  # The images are large, so only one pair of planes is held at a time.
        results = [on_channel(channel) for channel in wanted]
    measured = dict(zip(wanted, results, strict=True))
    return {channel: measured[equivalent] for channel, equivalent in equivalents.items()}


def _measure_plane(x: Array, y: Array, choices: Sequence[MetricChoice], kept: Array | None) -> _PlaneResults:
    needs_sums = any(choice.metric.takes == "errors" for choice in choices)
    sums = ErrorSums.between(x, y, kept) if needs_sums else None
    on_planes = [choice for choice in choices if choice.metric.takes == "plane"]
    outcomes = {choice.label: _run_on_arrays(choice, x, y, kept) for choice in on_planes}
    return _PlaneResults(outcomes, sums, sums.max_abs_d == 0 if sums else are_equal(x, y))


def _sum_errors_by_strip(x: Planes, y: Planes, channels: list[Channel], rounded: bool) -> list[_PlaneResults]:
    """Sums need no neighbours, so each strip is converted and summed while it is still in the processor's cache."""

    def of_strip(rows: slice) -> list[ErrorSums]:
        return list(map(ErrorSums.between, x.strip(rows, channels, rounded), y.strip(rows, channels, rounded)))

    by_strip = parallel_map(of_strip, strip_slices(x.shape))
    by_channel = [ErrorSums.pooled(strips) for strips in zip(*by_strip, strict=True)]
    return [_PlaneResults({}, sums, sums.max_abs_d == 0) for sums in by_channel]


def _run_on_arrays(choice: MetricChoice, x: Array, y: Array, kept: Array | None) -> Outcome:
    least = choice.metric.shortest_side(**dict(choice.options))
    if min(x.shape[:2]) < least:
        return Outcome(None, f"the image is too small: each side must be at least {least} pixels")
    if kept is not None:
        if choice.metric.function not in OVER_KEPT_PIXELS:
            return Outcome(None, "it cannot skip ignored pixels; use --ignored match or --crop")
        return _run(choice, partial(OVER_KEPT_PIXELS[choice.metric.function], **choice.metric.defaults), x, y, kept)
    if choice.metric.compact:
        return _run(choice, choice.metric.function, x, y)
    return _run(choice, choice.metric.function, _read_only_floats(x), _read_only_floats(y))


def _read_only_floats(image: Array) -> Array:
    floats = image.astype(np.float64)
    floats.flags.writeable = False
    return floats


def _run(choice: MetricChoice, function: Callable[..., float], *arguments: object) -> Outcome:
    """Call a metric's function, which may be a plug-in's and so may do anything."""
    try:
        score = float(function(*arguments, **dict(choice.options)))
    except UndefinedScore as reason:
        return Outcome(None, str(reason) or "the metric gave no reason")
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        cause = f"the metric {choice.label} failed ({describe_exception(error)})"
        raise InputError(cause, "report it to the metric's author") from error
    if math.isnan(score):
        return Outcome(None, "the metric gave no number")
    return Outcome(score + 0.0)  # This turns −0.0 into 0.0.
