"""The pixels that differ at all, for `--strict` and for failures that `spot` does not see."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Picture
from iqa_cli.images.regions import Region
from iqa_cli.metrics.spotting.boxes import GAP, box_of, groups
from iqa_cli.scoring.alignment import align
from iqa_cli.settings.options import Settings


def changed_pixels(x: Picture, y: Picture, settings: Settings) -> Array:
    """Where colour or opacity differs, in the part that is scored. The colour under a clear pixel does not count."""
    if x.origin.label == y.origin.label and x.shape == y.shape:
        x, y = _unconverted(x), _unconverted(y)
    x, y, *_ = align(x, y, settings)
    changed = np.zeros(x.shape, bool)
    for channel in np.moveaxis(np.atleast_3d(x.pixels) != np.atleast_3d(y.pixels), 2, 0):
        changed |= channel
    if x.alpha is None or y.alpha is None:
        alpha = y.alpha if x.alpha is None else x.alpha
        return changed if alpha is None else changed | (alpha < 1)
    return (changed & (x.alpha > 0)) | (x.alpha != y.alpha)


def _unconverted(picture: Picture) -> Picture:
    """Converting to sRGB may round or clip two stored colours to one."""
    stored = picture.origin.unconverted
    return picture if stored is None else Picture(stored, picture.alpha)


def boxes_around(changed: Array) -> list[Region]:
    """A box around each group of changed pixels, the one with the most first.

    >>> changed = np.zeros((40, 40), bool)
    >>> changed[1, 2] = changed[3:5, 30:33] = True
    >>> list(map(str, boxes_around(changed)))
    ['30,3,3,2', '2,1,1,1']
    """
    blocks = sorted(groups(changed, GAP), key=lambda block: -np.count_nonzero(changed[block]))
    return [Region(*box_of(block)) for block in blocks]
