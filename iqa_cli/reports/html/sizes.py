"""Where two images of different sizes begin to differ, which is usually where something was added or removed."""

from dataclasses import replace
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.images import Picture
from iqa_cli.images.regions import Region
from iqa_cli.metrics.spotting.boxes import box_of
from iqa_cli.metrics.spotting.grid import bounding_block
from iqa_cli.reports.maps.aligned_pair import AlignedPair
from iqa_cli.reports.maps.survey import Survey
from iqa_cli.settings.options import Settings

_LINE_HEIGHT = 24
"""The rows below the first changed one that its box takes in."""


class Divergence(NamedTuple):
    """The areas to outline, and a sentence on them."""

    areas: list[Region]
    remark: str


def divergence(x: Picture, y: Picture, settings: Settings) -> Divergence:
    """The topmost change in the part that both images have, and then the parts that only one has."""
    margins = _margins(x.shape, y.shape)
    try:
        aligned = AlignedPair.of(x, y, replace(settings, fit="common"))
    except InputError:  # The crop or the mask does not suit that part.
        return Divergence(margins, "")
    first = _topmost_change(Survey.of(aligned, passed=True))
    if first is None:
        return Divergence(margins, "No change was found in the part that both images have.")
    first = aligned.before_crop(first)
    return Divergence([first, *margins], f"From the top, the images begin to differ at y = {first.y}.")


def _topmost_change(survey: Survey) -> Region | None:
    changed = survey.lead_levels > survey.lead.noise_level
    if not changed.any():
        return None
    top = int(changed.any(axis=1).argmax())
    return Region(*box_of(bounding_block(changed[: top + _LINE_HEIGHT])))


def _margins(one: tuple[int, int], other: tuple[int, int]) -> list[Region]:
    """What the taller image has below the other, and the wider one to the right of the other.

    >>> [str(margin) for margin in _margins((100, 40), (120, 30))]
    ['0,100,30,20', '30,0,10,100']
    """
    short, tall = sorted([one, other], key=lambda shape: shape[0])
    narrow, wide = sorted([one, other], key=lambda shape: shape[1])
    below = Region(0, short[0], tall[1], tall[0] - short[0])
    beside = Region(narrow[1], 0, wide[1] - narrow[1], wide[0])
    return [margin for margin in (below, beside) if margin.width and margin.height]
