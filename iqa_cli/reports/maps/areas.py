"""The few places in a heat map that deserve a look."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images.regions import Region
from iqa_cli.reports.maps.heat import pooled

CELL = 16
"""Changes in neighbouring cells of this many pixels belong together, as the letters of a word do."""

MOST_AREAS = 6


def find_areas(levels: Array) -> list[Region]:
    """Boxes around the changes, strongest first. Where there is noise all over, around what stands out from it."""
    cells = pooled(levels, CELL)
    if not cells.any():
        return []
    from scipy import ndimage

    floor = _floor(cells)
    labels, count = ndimage.label(cells >= floor, np.ones((3, 3)))
    peaks, sums = (pool(cells, labels, np.arange(count) + 1) for pool in (ndimage.maximum, ndimage.sum_labels))
    blocks = ndimage.find_objects(labels)
    return [_tight(levels, blocks[n], floor) for n in np.lexsort((sums, peaks))[::-1][:MOST_AREAS]]


def is_local(area: Region, shape: tuple[int, ...]) -> bool:
    """Whether an area is small enough for an outline to say anything."""
    return area.width * area.height < shape[0] * shape[1] / 2


def _floor(cells: Array) -> float:
    """The least level that counts as a change. Where nothing stands out, every level does."""
    median, noise, peak = np.quantile(cells, [0.5, 0.9, 1]).tolist()
    return 1 if peak < 2 * median else max(1, min(1.5 * noise, 0.8 * peak))


def _tight(levels: Array, block: tuple[slice, ...], floor: float) -> Region:
    """The box around the pixels that reach the floor in a block of cells."""
    rows, columns = block
    top, left = rows.start * CELL, columns.start * CELL
    hot = levels[top : rows.stop * CELL, left : columns.stop * CELL] >= floor
    ys, xs = (np.flatnonzero(hot.any(axis=axis)).tolist() for axis in (1, 0))
    return Region(left + xs[0], top + ys[0], xs[-1] - xs[0] + 1, ys[-1] - ys[0] + 1)
