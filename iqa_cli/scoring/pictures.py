"""Scoring two pictures: over each background if they are transparent, and at each JND value."""

import math
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Colour, Picture
from iqa_cli.images.planes import LAB
from iqa_cli.scoring.alignment import align
from iqa_cli.scoring.measure import measure
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.outcomes import Outcome, Scores, scores_of, worst_of_backgrounds
from iqa_cli.scoring.planes import JndMaskedPlanes, planes_of
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.options import Settings

DEFAULT_BACKGROUNDS: tuple[Colour, ...] = ((25.5, 25.5, 25.5), (229.5, 229.5, 229.5))
"""Transparent images are composited over two grays, since any one background would hide a change to its own colour."""

DATA_RANGE_UNUSED = Note("--data-range does not apply to a 16-bit file, which is scaled by its own depth")


def score_pictures(x: Picture, y: Picture, settings: Settings, reference: Reference | None = None) -> Scores:
    """Score the test picture y against x. With the `reference` that x came from, work on x serves its other tests.

    Raises:
        InputError: The pictures cannot be compared. It has no subject yet.
    """
    return score_at_jnds(x, y, settings, [settings.jnd], reference)[0]


def score_at_jnds(
    x: Picture, y: Picture, settings: Settings, jnds: Sequence[float], reference: Reference | None = None
) -> list[Scores]:
    """`score_pictures` at each of several JND values, converting the pictures once."""
    notes = _notes_on_reading(x, y)
    x, y, ignored = align(x, y, settings, reference)
    if ignored is not None:
        notes += _notes_on_ignoring(ignored)
    by_background = [_measure_over(colour, x, y, settings, jnds, reference) for colour in backgrounds(x, y, settings)]

    by_jnd = []
    for jnd_index in range(len(jnds)):
        worst = {}
        for column_index, column in enumerate(settings.columns):
            outcomes = [measured[jnd_index][column_index] for measured in by_background]
            worst[column.name] = worst_of_backgrounds(column.metric, outcomes)
        by_jnd.append(scores_of(worst, notes))
    return by_jnd


def backgrounds(x: Picture, y: Picture, settings: Settings) -> Sequence[Colour | None]:
    """The colours to composite both pictures over, or just None if both are opaque."""
    if x.alpha is None and y.alpha is None:
        return [None]
    return [settings.background] if settings.background else DEFAULT_BACKGROUNDS


def _measure_over(
    background: Colour | None,
    x: Picture,
    y: Picture,
    settings: Settings,
    jnds: Sequence[float],
    reference: Reference | None,
) -> list[list[Outcome]]:
    """For each JND value, the outcome of each column."""
    channels = settings.channels + LAB if any(jnds) else settings.channels
    has_several_jnds = len(jnds) > 1
    if reference and reference.reused:
        key = ("planes", settings, channels, x, None if x.alpha is None else background)
        x_planes = reference.cache.get(key, lambda: planes_of(x, background, channels, reused=True))
    else:
        x_planes = planes_of(x, background, channels, reused=has_several_jnds)
    y_planes = x_planes if y is x else planes_of(y, background, channels, reused=has_several_jnds)

    if y is x or not any(jnds):
        outcomes = measure(x_planes, y_planes, settings.columns)
        return [outcomes for _ in jnds]
    distance = x_planes.distance(y_planes)

    def measure_at(jnd: float) -> list[Outcome]:
        masked = JndMaskedPlanes(x_planes, y_planes, distance < jnd) if jnd else y_planes
        return measure(x_planes, masked, settings.columns)

    return [measure_at(jnd) for jnd in jnds]


def _notes_on_reading(x: Picture, y: Picture) -> list[Note]:
    notes = []
    if x.profile and not y.profile:
        notes.append(_one_sided_profile("reference", x.profile))
    if y.profile and not x.profile:
        notes.append(_one_sided_profile("test image", y.profile))
    if x.kept_own_range or y.kept_own_range:
        notes.append(DATA_RANGE_UNUSED)
    return notes


def _one_sided_profile(side: str, profile: str) -> Note:
    return Note(f"only the {side} has an ICC profile other than sRGB ({profile}); --no-icc compares the stored values")


def _notes_on_ignoring(ignored: Array) -> list[Note]:
    """A mask or a region that hides nothing, or nearly everything, is more often wrong than meant."""
    share = np.count_nonzero(ignored) / ignored.size
    if share == 0:
        return [Note("no pixel of the image is ignored")]
    if share >= 0.9:
        return [Note(f"{math.floor(100 * share)}% of the image is ignored")]
    return []
