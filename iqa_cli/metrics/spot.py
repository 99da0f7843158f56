"""Spot: the most conspicuous local change that rendering noise does not explain. Its parts are in `spotting/`."""

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.resizing import enlarged


@metric(
    better="lower",
    identical=0.0,
    range="0 and up; above 1 is a change",
    source="iqa's own",
    takes="rgb",
    compact=True,
    decimals=2,
    title="Spot",
)
def spot(reference: Array, test: Array) -> float:
    """The most conspicuous local change that rendering noise does not explain.

    The highest score of any cell of 8×8 pixels. A cell's score is its change of shape, ink or colour, over a limit
    that is strict where the page's other text is identical, and more lenient where all of it differs a little.
    """
    return float(_cell_scores(reference, test).max())


@over_kept_pixels(spot)
def _spot_of_kept(reference: Array, test: Array, kept: Array) -> float:
    return spot(reference, test)  # Pixels that match do not dilute a maximum.


def spot_map(reference: Array, test: Array) -> Plane:
    """The score of each pixel's cell, in float32, for two arrays of H×W×3 pixels. Its greatest value is `spot`."""
    return enlarged(_cell_scores(reference, test), CELL, reference.shape)


def spot_boxes(reference: Array, test: Array, above: float = 1.0) -> list[tuple[int, int, int, int]]:
    """X, Y, width and height of each change that scores more than `above`, the worst first."""
    from iqa_cli.metrics.spotting.boxes import boxes_around_cells

    return boxes_around_cells(_cell_scores(reference, test), above, reference, test)


@cached
def _cell_scores(reference: Array, test: Array) -> Array:
    from iqa_cli.metrics.spotting.drift import forgiving_drift
    from iqa_cli.metrics.spotting.judging import judge

    x, y = _bytes(reference), _bytes(test)
    scores = forgiving_drift(x, y, judge(x, y))
    if _exceeds_srgb(reference) or _exceeds_srgb(test):
        # Bytes cannot hold such colours, so what clipping takes from them is judged as a picture of its own.
        beyond_x, beyond_y = (_bytes(128 + image - image.clip(0, 255)) for image in (reference, test))
        scores = np.maximum(scores, judge(beyond_x, beyond_y).scores)
    return scores


def _bytes(image: Array) -> Array:
    return np.ascontiguousarray(image if image.dtype == np.uint8 else image.clip(0, 255) + np.float32(0.5), np.uint8)


def _exceeds_srgb(image: Array) -> bool:
    return image.dtype != np.uint8 and bool(image.min() < -1 or image.max() > 256)
