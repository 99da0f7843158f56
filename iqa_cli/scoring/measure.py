"""Running the metrics on two opaque images of one size, each plane once however many columns need it."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError, UndefinedScore
from iqa_cli.images.planes import Channel, are_equal
from iqa_cli.metrics.registry.kept_pixels import OVER_KEPT_PIXELS
from iqa_cli.metrics.signal.cache import CachedArray
from iqa_cli.metrics.signal.error_sums import ErrorSums
from iqa_cli.parallel import parallel_map, strip_slices
from iqa_cli.scoring.outcomes import Outcome, mean_of_planes
from iqa_cli.scoring.planes import Planes
from iqa_cli.settings.plan import Plan, PlaneWork, Step, Work
from iqa_cli.wording import describe_exception


class _PlaneResults(NamedTuple):
    """What was measured on one channel: each metric's outcome by its label, and the sums if pixel errors need them."""

    outcomes: dict[str, Outcome]
    sums: ErrorSums | None
    are_equal: bool


def measure(x: Planes, y: Planes, plan: Plan, kept: Array | None = None) -> list[Outcome]:
    """The outcome of each column, for the reference x and the test image y.

    Args:
        kept: The only pixels to pool over, if not all. The images must be equal everywhere else.
    """
    shared_kept = None if kept is None else CachedArray(kept)  # While it lives, metrics can share work on these pixels.
    kept = shared_kept.array if shared_kept else None
    are_identical = y.equals(x)
    by_channel = _measure_planes(x, y, plan.work(x.is_gray and y.is_gray, are_identical), kept)

    outcomes = []
    for step, channels in plan.columns:
        if are_identical and step.metric.identical is not None:
            outcome = Outcome(step.metric.identical)
        elif step.metric.takes == "rgb":
            outcome = run_on_arrays(step, x.rgb().array, y.rgb().array, kept)
        else:
            outcome = _pooled(step, {channel: by_channel[channel] for channel in channels})
        if step.is_a_count and outcome.score is not None:
            outcome = outcome._replace(score=int(outcome.score))
        outcomes.append(outcome)
    return outcomes


def _pooled(step: Step, planes: Mapping[Channel, _PlaneResults]) -> Outcome:
    metric = step.metric
    if metric.identical is not None and all(plane.are_equal for plane in planes.values()):
        return Outcome(metric.identical)
    if metric.takes == "errors":
        return _run(step, metric.function, ErrorSums.pooled([plane.sums for plane in planes.values() if plane.sums]))
    return mean_of_planes({channel: plane.outcomes[step.label] for channel, plane in planes.items()})


def _measure_planes(x: Planes, y: Planes, work: Work, kept: Array | None) -> dict[Channel, _PlaneResults]:
    """The results on every channel of the columns. Channels that have the same planes are measured once."""
    rounded = x.is_8_bit and y.is_8_bit
    wanted = work.by_channel

    def on_channel(channel: Channel) -> _PlaneResults:
        # What metrics cache of a plane lives only as long as these two.
        x_plane, y_plane = x.plane(channel, rounded), y.plane(channel, rounded)
        return _measure_plane(x_plane.array, y_plane.array, wanted[channel], kept)

    if wanted and work.needs_only_sums and not x.is_gray and kept is None:
        results = _sum_errors_by_strip(x, y, wanted, rounded)
    elif x.caches_planes and y.caches_planes:
        results = parallel_map(on_channel, wanted)
    else:  # The images are large, so only one pair of planes is held at a time.
        results = [on_channel(channel) for channel in wanted]
    measured = dict(zip(wanted, results, strict=True))
    return {channel: measured[equivalent] for channel, equivalent in work.equivalents.items()}


def _measure_plane(x: Array, y: Array, work: PlaneWork, kept: Array | None) -> _PlaneResults:
    sums = ErrorSums.between(x, y, kept, work.needs_only_squares) if work.needs_sums else None
    outcomes = {step.label: run_on_arrays(step, x, y, kept) for step in work.on_planes}
    return _PlaneResults(outcomes, sums, sums.dd == 0 if sums else are_equal(x, y))


def _sum_errors_by_strip(
    x: Planes, y: Planes, wanted: Mapping[Channel, PlaneWork], rounded: bool
) -> list[_PlaneResults]:
    """Sums need no neighbours, so each strip is converted and summed while it is still in the processor's cache."""

    def of_strip(rows: slice) -> list[ErrorSums]:
        planes = zip(x.strip(rows, wanted, rounded), y.strip(rows, wanted, rounded), wanted.values(), strict=True)
        return [ErrorSums.between(xs, ys, only_squares=work.needs_only_squares) for xs, ys, work in planes]

    by_strip = parallel_map(of_strip, strip_slices(x.shape))
    by_channel = [ErrorSums.pooled(strips) for strips in zip(*by_strip, strict=True)]
    return [_PlaneResults({}, sums, sums.dd == 0) for sums in by_channel]


def run_on_arrays(step: Step, x: Array, y: Array, kept: Array | None = None) -> Outcome:
    """The outcome of a metric that takes planes or RGB pixels."""
    metric = step.metric
    if min(x.shape[:2]) < step.shortest_side:
        return Outcome(None, f"the image is too small: each side must be at least {step.shortest_side} pixels")
    if kept is not None:
        if metric.function not in OVER_KEPT_PIXELS:
            return Outcome(None, "it cannot skip ignored pixels; use --ignored match or --crop")
        return _run(step, partial(OVER_KEPT_PIXELS[metric.function], **metric.defaults), x, y, kept)
    if metric.compact:
        return _run(step, metric.function, x, y)
    return _run(step, metric.function, _read_only_floats(x), _read_only_floats(y))


def _read_only_floats(image: Array) -> Array:
    floats = image.astype(np.float64)
    floats.flags.writeable = False
    return floats


def _run(step: Step, function: Callable[..., float], *arguments: object) -> Outcome:
    """Call a metric's function, which may be a plug-in's and so may do anything."""
    try:
        score = float(function(*arguments, **step.options))
    except UndefinedScore as reason:
        return Outcome(None, str(reason) or "the metric gave no reason")
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        cause = f"the metric {step.label} failed ({describe_exception(error)})"
        raise InputError(cause, "report it to the metric's author") from error
    if math.isnan(score):
        return Outcome(None, "the metric gave no number")
    return Outcome(score + 0.0)  # This turns −0.0 into 0.0.
