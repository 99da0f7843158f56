"""The commonest case, without the planes and caches that others need, and that take longer than a small pair's metrics.

It is two opaque 8-bit pictures, with the squared error and at most one other metric, on the samples as they are.
"""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Picture
from iqa_cli.images.planes import RGB, Channel, are_equal, rgb_planes
from iqa_cli.metrics.signal.error_sums import ErrorSums
from iqa_cli.parallel import parallel_map
from iqa_cli.scoring.measure import run_on_arrays
from iqa_cli.scoring.outcomes import Outcome, Scores, mean_of_planes, scores_of
from iqa_cli.scoring.planes import LARGE
from iqa_cli.scoring.reading_notes import was_read_plainly
from iqa_cli.settings.options import Settings
from iqa_cli.settings.plan import Step


def scores_of_plain_pair(x: Picture, y: Picture, settings: Settings, is_reused: bool) -> Scores | None:
    """The very scores that the general way would give; None if the settings or the pictures call for that way.

    Args:
        is_reused: Whether x has other tests, for which a metric may want to keep its work.
    """
    xs, ys, plan = x.pixels, y.pixels, settings.plan
    if not (settings.is_plain and xs.shape == ys.shape and _is_plain(x) and _is_plain(y)):
        return None
    if settings.modes != ("rgb",) and (xs.ndim == 3 or settings.modes != ("gray",)):
        return None
    if plan.beyond_squares and (is_reused or x.shape[0] * x.shape[1] > LARGE or are_equal(xs, ys)):
        return None

    sums = None
    outcomes = {}
    for column, (step, channels) in zip(settings.columns, plan.columns, strict=True):
        if step.needs_only_squares:
            sums = sums or ErrorSums.of_squares(xs, ys)
            outcomes[column.name] = Outcome(step.metric.function(sums))
        else:
            outcomes[column.name] = _mean_over_planes(step, xs, ys, channels)
    return scores_of(outcomes)


def _is_plain(picture: Picture) -> bool:
    pixels = picture.pixels
    return (
        pixels.dtype == np.uint8 and pixels.flags.c_contiguous and picture.alpha is None and was_read_plainly(picture)
    )


def _mean_over_planes(step: Step, x: Array, y: Array, channels: tuple[Channel, ...]) -> Outcome:
    if x.ndim == 2:
        return mean_of_planes(dict.fromkeys(channels, run_on_arrays(step, x, y)))
    xs, ys = rgb_planes(x), rgb_planes(y)
    outcomes = parallel_map(lambda channel: run_on_arrays(step, xs[channel], ys[channel]), RGB)
    return mean_of_planes(dict(zip(RGB, outcomes, strict=True)))
