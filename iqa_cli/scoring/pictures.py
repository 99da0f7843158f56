"""Scoring two pictures: over each background if they are transparent, and at each JND value."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Colour, Picture
from iqa_cli.images.planes import LAB
from iqa_cli.scoring.alignment import Aligned, align
from iqa_cli.scoring.file_scores import facts_of, file_outcomes, without_file_metrics
from iqa_cli.scoring.measure import measure
from iqa_cli.scoring.notes import Note, caution
from iqa_cli.scoring.outcomes import Outcome, Scores, scores_of, worst_of_backgrounds
from iqa_cli.scoring.planes import JndMaskedPlanes, Planes, planes_of
from iqa_cli.scoring.reading_notes import notes_on_reading
from iqa_cli.scoring.reference import Reference
from iqa_cli.scoring.shortcut import scores_of_plain_pair
from iqa_cli.scoring.sizes import notes_on_fitting
from iqa_cli.settings.columns import Column
from iqa_cli.settings.options import Settings

DEFAULT_BACKGROUNDS: tuple[Colour, ...] = ((25.5, 25.5, 25.5), (229.5, 229.5, 229.5))
"""Transparent images are composited over two grays, since any one background would hide a change to its own colour."""

Observer = Callable[[Planes, Planes, Mapping[Column, Outcome]], None]
"""Sees what was measured over each background, while the planes still hold the work that metrics have cached."""

_MUCH_IGNORED = 0.2  # Counting this share as matching adds 1 dB to PSNR.
_NEARLY_ALL_IGNORED = 0.9


def score_pictures(
    x: Picture, y: Picture, settings: Settings, reference: Reference | None = None, observe: Observer | None = None
) -> Scores:
    """Score the test picture y against x. With the `reference` that x came from, work on x serves its other tests.

    Raises:
        InputError: The pictures cannot be compared. It has no subject yet.
    """
    return score_at_jnds(x, y, settings, [settings.jnd], reference, observe)[0]


def score_at_jnds(
    x: Picture,
    y: Picture,
    settings: Settings,
    jnds: Sequence[float],
    reference: Reference | None = None,
    observe: Observer | None = None,
) -> list[Scores]:
    """`score_pictures` at each of several JND values, converting the pictures once."""
    is_reused = reference is not None and reference.reused
    if not observe and not any(jnds) and (scores := scores_of_plain_pair(x, y, settings, is_reused)):
        return [scores] * len(jnds)
    of_file = file_outcomes(facts_of(y), settings) if settings.file_columns else {}
    settings = without_file_metrics(settings)
    if not settings.metrics:  # Nothing is compared, so the pictures need not even have one size.
        return [scores_of(of_file) for _ in jnds]

    notes = notes_on_reading(x, y) + notes_on_fitting(x.shape, y.shape, settings.fit)
    aligned = align(x, y, settings, reference)
    notes += _notes_on_transparency(aligned, settings) + _notes_on_ignoring(aligned.ignored, settings)
    colours = backgrounds(aligned.x, aligned.y, settings)
    by_background = [_measure_over(colour, aligned, settings, jnds, observe) for colour in colours]

    by_jnd = []
    for at_one_jnd in zip(*by_background, strict=True):
        worst = {}
        for column, *outcomes in zip(settings.columns, *at_one_jnd, strict=True):
            worst[column.name] = worst_of_backgrounds(column.metric, outcomes) if len(outcomes) > 1 else outcomes[0]
        by_jnd.append(scores_of(worst | of_file, notes))
    return by_jnd


def backgrounds(x: Picture, y: Picture, settings: Settings) -> Sequence[Colour | None]:
    """The colours to composite both pictures over, or just None if both are opaque."""
    if x.alpha is None and y.alpha is None:
        return [None]
    return [settings.background] if settings.background else DEFAULT_BACKGROUNDS


def _measure_over(
    background: Colour | None, aligned: Aligned, settings: Settings, jnds: Sequence[float], observe: Observer | None
) -> list[list[Outcome]]:
    """For each JND value, the outcome of each column."""
    x, y, ignored, reference = aligned
    kept = ~ignored if settings.ignored == "skip" and ignored is not None and ignored.any() else None
    channels = settings.channels + LAB if any(jnds) else settings.channels
    has_several_jnds = len(jnds) > 1
    if reference and reference.reused:
        key = ("planes", settings, channels, x, None if x.alpha is None else background)
        x_planes = reference.cache.get(key, lambda: planes_of(x, background, channels, reused=True))
    else:
        x_planes = planes_of(x, background, channels, reused=has_several_jnds)
    y_planes = x_planes if y is x else planes_of(y, background, channels, reused=has_several_jnds)

    def measure_against(test: Planes) -> list[Outcome]:
        outcomes = measure(x_planes, test, settings.plan, kept)
        if observe:
            observe(x_planes, test, dict(zip(settings.columns, outcomes, strict=True)))
        return outcomes

    if y is x or not any(jnds):
        outcomes = measure_against(y_planes)
        return [outcomes for _ in jnds]
    distance = x_planes.distance(y_planes)
    return [measure_against(JndMaskedPlanes(x_planes, y_planes, distance < jnd) if jnd else y_planes) for jnd in jnds]


def _notes_on_transparency(aligned: Aligned, settings: Settings) -> list[Note]:
    """The opaque image was probably rendered over some colour, which is neither of the default grays."""
    if settings.background or (aligned.x.alpha is None) == (aligned.y.alpha is None):
        return []
    side = "the reference" if aligned.y.alpha is None else "the test image"
    remedy = "if the other shows it over a colour, name that with"
    return [caution(f"only {side} is transparent", f"{remedy} --background", f"{remedy} background=")]


def _notes_on_ignoring(ignored: Array | None, settings: Settings) -> list[Note]:
    """A mask or a region that hides nothing, or nearly everything, is more often wrong than meant."""
    if ignored is None:
        return []
    share = np.count_nonzero(ignored) / ignored.size
    if share == 0:
        return [Note("no pixel of the image is ignored")]
    finding = f"{math.floor(100 * share)}% of the image is ignored"
    if share >= _MUCH_IGNORED and settings.ignored == "match":
        effect = "scores the rest alone"
        return [caution(f"{finding} and counts as matching", f"--ignored skip {effect}", f"ignored='skip' {effect}")]
    return [Note(finding)] if share >= _NEARLY_ALL_IGNORED else []
