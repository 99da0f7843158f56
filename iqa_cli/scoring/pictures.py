"""Two pictures made comparable, and scored."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images import Picture, fit, flatten
from iqa_cli.images.planes import LAB
from iqa_cli.scoring.measure import measure
from iqa_cli.scoring.outcomes import Outcome, Scores, summarise, worst
from iqa_cli.scoring.planes import LARGE, Forgiven, Laid, Planes
from iqa_cli.scoring.references import Reference
from iqa_cli.scoring.regions import cropped, marked, painted
from iqa_cli.scoring.settings import Settings

Colour = tuple[float, float, float]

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
    remarks += _region_remarks(hidden_pixels(x.shape, settings))
    x, y = align(x, y, settings, reference)
    behind = backgrounds(x, y, settings)
    by_background = [_measure_over(colour, x, y, settings, jnds, reference) for colour in behind]

    def summary(outcomes: Sequence[list[Outcome]]) -> Scores:
        by_column = zip(settings.columns, *outcomes, strict=True)
        return summarise({column.name: worst(column.metric, found) for column, *found in by_column}, remarks)

    return [summary(outcomes) for outcomes in zip(*by_background, strict=True)]


def align(x: Picture, y: Picture, settings: Settings, reference: Reference | None = None) -> tuple[Picture, Picture]:
    """The pictures as they are scored, but for a background: fitted, painted over where ignored, and cropped."""
    reach = _reach(y.shape, x.shape) if settings.fit == "resize" and x.shape != y.shape else 0
    if x.shape != y.shape:
        if not settings.fit:
            raise InputError(
                f"its size is {_size(y.shape)} but the reference's is {_size(x.shape)}; "
                "make them alike, or use --fit resize or --fit crop"
            )
        y = fit(y, x.shape, settings.fit)
    if not (settings.ignore or settings.mask or settings.crop):
        return x, y
    if settings.crop and not settings.crop.fits(x.shape):
        raise InputError(
            f"--crop {settings.crop} reaches outside its size of {_size(x.shape)}; choose a smaller region"
        )
    hidden = hidden_pixels(x.shape, settings, reach)

    def trim(picture: Picture) -> Picture:
        picture = picture if hidden is None else painted(picture, hidden)
        return cropped(picture, settings.crop) if settings.crop else picture

    return reference.made.get(("trimmed", settings, reach), lambda: trim(x)) if reference else trim(x), trim(y)


def hidden_pixels(shape: tuple[int, int], settings: Settings, margin: int = 0) -> Array | None:
    """Where `--ignore` and `--mask` apply before any crop, and `margin` pixels around; None if neither is given."""
    if not settings.ignore and not settings.mask:
        return None
    hidden = _mask(settings.open(settings.mask).data, settings).copy() if settings.mask else np.zeros(shape, bool)
    if hidden.shape != shape:
        sizes = f"its size is {_size(shape)} but that of the mask {settings.mask} is {_size(hidden.shape)}"
        raise InputError(f"{sizes}; give each size its own mask, with overrides in the settings file")
    for region in settings.ignore:
        hidden[region.slices] = True
    if margin:
        from scipy import ndimage

        hidden = ndimage.maximum_filter(hidden, 2 * margin + 1)
    if (hidden[settings.crop.slices] if settings.crop else hidden).all():
        raise InputError("every pixel is ignored; shrink the ignored regions or the mask")
    return hidden


def backgrounds(x: Picture, y: Picture, settings: Settings) -> Sequence[Colour | None]:
    """The colours to lay both pictures over, or just None if both are opaque."""
    if x.alpha is None and y.alpha is None:
        return [None]
    return [settings.background] if settings.background else GRAYS


@functools.lru_cache(4)
def _mask(data: bytes, settings: Settings) -> Array:
    """The file's bytes are part of the key, so that a process that lives long sees a mask change."""
    return marked(settings.open(settings.mask or "").decode())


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
            return Laid(picture.pixels, picture.alpha, colour, channels)
        return Planes((flatten(picture, colour) if colour else picture).pixels, channels, reused)

    if reference and reference.reused:
        key = "planes", settings, channels, x, None if x.alpha is None else colour
        xs = reference.made.get(key, lambda: planes(x, True))
    else:
        xs = planes(x, False)
    ys = xs if y is x else planes(y, False)
    if not any(jnds) or ys is xs:
        return [measure(xs, ys, settings.columns)] * len(jnds)
    distance = xs.distance(ys)
    return [measure(xs, Forgiven(xs, ys, distance < jnd) if jnd else ys, settings.columns) for jnd in jnds]


def _reach(old: tuple[int, int], new: tuple[int, int]) -> int:
    """How far resizing carries a change: the three lobes of its filter, in the larger of the two kinds of pixel."""
    return math.ceil(3 * max(1, new[0] / old[0], new[1] / old[1])) + 1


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


def _size(shape: tuple[int, ...]) -> str:
    return f"{shape[1]}×{shape[0]}"
