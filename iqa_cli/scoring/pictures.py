"""Scoring two pictures: over each background if they are transparent, and at each JND value."""

import math
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Colour, Picture, composite
from iqa_cli.images.planes import LAB
from iqa_cli.scoring.alignment import align
from iqa_cli.scoring.measure import measure
from iqa_cli.scoring.outcomes import Outcome, Scores, summarise, worst
from iqa_cli.scoring.planes import LARGE, CompositedPlanes, JndMaskedPlanes, Planes
from iqa_cli.scoring.references import Reference
from iqa_cli.settings.options import Settings

GRAYS: tuple[Colour, ...] = ((25.5, 25.5, 25.5), (229.5, 229.5, 229.5))
"""What transparent images are laid over. Any one background would hide a change to its own colour."""

OWN_RANGE = "--data-range does not apply to a 16-bit file, which is scaled by its own depth"


def score_pictures(x: Picture, y: Picture, settings: Settings, reference: Reference | None = None) -> Scores:
    """Score the test picture y against x. With the `reference` that x came from, work on x serves its other tests.

    Raises:
        InputError: The pictures cannot be compared; the message does not name them.
    """
    return score_at_jnds(x, y, settings, [settings.jnd], reference)[0]


def score_at_jnds(
    x: Picture, y: Picture, settings: Settings, jnds: Sequence[float], reference: Reference | None = None
) -> list[Scores]:
    """`score_pictures` at each of several JND values, converting the pictures once."""
    remarks = _profile_remarks(x, y) + [OWN_RANGE] * (x.kept_own_range or y.kept_own_range)
    x, y, hidden = align(x, y, settings, reference)
    remarks += _region_remarks(hidden)
    behind = backgrounds(x, y, settings)
    by_background = [_measure_over(colour, x, y, settings, jnds, reference) for colour in behind]

    def summary(outcomes: Sequence[list[Outcome]]) -> Scores:
        by_column = zip(settings.columns, *outcomes, strict=True)
        return summarise({column.name: worst(column.metric, found) for column, *found in by_column}, remarks)

    return [summary(outcomes) for outcomes in zip(*by_background, strict=True)]


def backgrounds(x: Picture, y: Picture, settings: Settings) -> Sequence[Colour | None]:
    """The colours to lay both pictures over, or just None if both are opaque."""
    if x.alpha is None and y.alpha is None:
        return [None]
    return [settings.background] if settings.background else GRAYS


def _measure_over(
    colour: Colour | None,
    x: Picture,
    y: Picture,
    settings: Settings,
    jnds: Sequence[float],
    reference: Reference | None,
) -> list[list[Outcome]]:
    channels = settings.channels + LAB if any(jnds) else settings.channels

    def planes(picture: Picture, reused: bool) -> Planes:
        reused = reused or len(jnds) > 1
        if colour and picture.alpha is not None and picture.alpha.size > LARGE and not reused:
            return CompositedPlanes(picture.pixels, picture.alpha, colour, channels)
        return Planes((composite(picture, colour) if colour else picture).pixels, channels, reused)

    if reference and reference.reused:
        key = "planes", settings, channels, x, None if x.alpha is None else colour
        xs = reference.made.get(key, lambda: planes(x, True))
    else:
        xs = planes(x, False)
    ys = xs if y is x else planes(y, False)
    if not any(jnds) or ys is xs:
        return [measure(xs, ys, settings.columns)] * len(jnds)
    distance = xs.distance(ys)
    return [measure(xs, JndMaskedPlanes(xs, ys, distance < jnd) if jnd else ys, settings.columns) for jnd in jnds]


def _region_remarks(hidden: Array | None) -> list[str]:
    """A mask or a region that hides nothing, or nearly everything, is more often wrong than meant."""
    share = None if hidden is None else np.count_nonzero(hidden) / hidden.size
    if share is None or 0 < share < 0.9:
        return []
    return [f"{math.floor(100 * share)}% of the image is ignored" if share else "no pixel of the image is ignored"]


def _profile_remarks(x: Picture, y: Picture) -> list[str]:
    if bool(x.profile) == bool(y.profile):
        return []
    side, name = ("reference", x.profile) if x.profile else ("test image", y.profile)
    return [f"only the {side} has an ICC profile other than sRGB ({name}); --no-icc compares the stored values"]
