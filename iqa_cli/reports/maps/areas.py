"""The few places in a heat map that deserve a look."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images.regions import Region
from iqa_cli.metrics.spotting.boxes import box_of
from iqa_cli.metrics.spotting.grid import bounding_block, moved
from iqa_cli.reports.maps.heat import block_maxima

CELL = 16
"""Changes in neighbouring cells of this many pixels belong together, as the letters of a word do."""

MOST_AREAS = 6


def find_areas(levels: Array) -> list[Region]:
    """Boxes around the changes, strongest first. Where there is noise all over, around what stands out from it."""
    cells = block_maxima(levels, CELL)
    if not cells.any():
        return []
    from scipy import ndimage

    floor = _floor(cells)
    labels, count = ndimage.label(cells >= floor, np.ones((3, 3)))
    numbers = np.arange(1, count + 1)
    peaks = ndimage.maximum(cells, labels, numbers)
    sums = ndimage.sum_labels(cells, labels, numbers)
    strongest_first = np.lexsort((sums, peaks))[::-1]  # By the peak, and between equal peaks by the sum.
    blocks = ndimage.find_objects(labels)
    return [_bounding_box(levels, blocks[index], floor) for index in strongest_first[:MOST_AREAS]]


def is_local(area: Region, shape: tuple[int, ...]) -> bool:
    """Whether an area is small enough for an outline to say anything."""
    return area.width * area.height < shape[0] * shape[1] / 2


def _floor(cells: Array) -> float:
    """The least level that counts as a change. Where nothing stands out, every level does."""
    median, noise, peak = np.quantile(cells, [0.5, 0.9, 1]).tolist()
    if peak < 2 * median:
        return 1
    return max(1, min(1.5 * noise, 0.8 * peak))


def _bounding_box(levels: Array, block: tuple[slice, ...], floor: float) -> Region:
    """The box around the pixels that reach the floor in a block of cells."""
    rows, columns = (slice(span.start * CELL, span.stop * CELL) for span in block)
    return Region(*box_of(moved(bounding_block(levels[rows, columns] >= floor), (rows, columns))))
