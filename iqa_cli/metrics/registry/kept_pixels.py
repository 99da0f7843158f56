"""The metrics that can pool over some of the pixels alone, for `--ignored skip`. The pixel errors all can."""

from collections.abc import Callable

from iqa_cli.metrics.registry.record import Function

OVER_KEPT_PIXELS: dict[Callable[..., float], Callable[..., float]] = {}
"""By a metric's function, the one that takes its place."""


def over_kept_pixels(of: Callable[..., float]) -> Callable[[Function], Function]:
    """Register a function as the form of a metric that skips ignored pixels.

    It takes the two compact images, which are equal wherever they are ignored, an H×W array that is true for the
    kept pixels, and then every option of the metric.
    """

    def register(function: Function) -> Function:
        OVER_KEPT_PIXELS[of] = function
        return function

    return register
