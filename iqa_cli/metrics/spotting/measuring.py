"""From the pixels of two images to what the rules need to know of each cell."""

from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.spotting.grid import Block, bounding_block, highest_nearby, moved
from iqa_cli.parallel import parallel_map, strips

_STRIP_CELLS = 2**12


class Edges(NamedTuple):
    """The maps of `kernels.cell_edges`, for the luma of a whole image."""

    detail: Array
    sharpness: Array


class Cells(NamedTuple):
    """What was measured in a block of cells. Each is 0 far from a change.

    Attributes:
        misfit: The largest difference that is left when each small patch has been moved to where it fits best.
        contrast: The range of the levels in and around the cell.
        detail: The lesser of the two images'. It is high where there are edges both ways, as in text.
        sharpening: The test image's sharpness less the reference's.
        ink_x: The strength of the reference's edges, in red, green and blue along the first axis.
        fill: The difference in colour that no edge nearby can explain, as ΔE.
        moments: The means of m, m², d, d² and d·m, where m is the lightness and d the difference in three channels.
    """

    misfit: Array
    contrast: Array
    detail: Array
    sharpening: Array
    ink_x: Array
    ink_y: Array
    fill: Array
    moments: Array


@cached
def edges_of(image: Array) -> Edges:
    rows, columns = (-(-side // CELL) for side in image.shape[:2])

    def of_strip(strip: range) -> Array:
        luma = _planes(image, (slice(strip.start, strip.stop), slice(0, columns)))[0]
        return kernels.cell_edges(luma, np.ones((len(strip), columns), bool))

    return Edges(*np.concatenate(parallel_map(of_strip, strips((rows, columns), _STRIP_CELLS)), axis=1))


def measure_cells(x: Array, y: Array, edges_x: Edges, area: Block, changed: Array) -> Cells:
    """Measure the cells of an area that are marked in `changed`, which has the area's size, and those around them."""
    context = highest_nearby(changed)
    misfit, contrast, detail, sharpening = np.zeros((4, *changed.shape), np.float32)
    ink_x, ink_y = np.zeros((2, 3, *changed.shape), np.float32)
    colours = np.zeros((12, *changed.shape), np.float32)

    def measure_strip(strip: range) -> None:
        rows = slice(strip.start, strip.stop)
        if not context[rows].any():
            return
        block = moved(bounding_block(context[rows]), (rows, slice(0, None)))
        on_page = moved(block, area)
        xs, ys = _planes(x, on_page), _planes(y, on_page)
        wanted = changed[block]

        detail_y, sharpness_y = kernels.cell_edges(ys[0], wanted)
        detail[block] = np.minimum(detail_y, edges_x.detail[on_page])
        sharpening[block] = sharpness_y - edges_x.sharpness[on_page] * wanted
        ink_x[:, *block] = [kernels.cell_ink(plane, context[block]) for plane in xs[1:]]
        ink_y[:, *block] = [kernels.cell_ink(plane, context[block]) for plane in ys[1:]]
        colours[:, *block] = kernels.cell_colours(list(xs[1:]), list(ys[1:]), context[block])

        luma_ink = kernels.cell_ink(xs[0], wanted) + kernels.cell_ink(ys[0], wanted)
        chosen = _clearest_plane(luma_ink, ink_x[:, *block] + ink_y[:, *block])
        for index in set(chosen[wanted].tolist()):
            of_plane = kernels.cell_misfit(xs[index], ys[index], wanted & (chosen == index))
            misfit[block] += of_plane[0]
            contrast[block] += of_plane[1]

    parallel_map(measure_strip, strips(changed.shape, _STRIP_CELLS))
    return Cells(misfit, contrast, detail, sharpening, ink_x, ink_y, colours[0], colours[1:])


def _planes(image: Array, block: Block) -> Array:
    """The luma, red, green and blue of a block, with a margin of one cell."""
    rows, columns = (range((span.start - 1) * CELL, (span.stop + 1) * CELL) for span in block)
    return kernels.mirrored_planes(image, rows, columns)


def _clearest_plane(luma_ink: Array, rgb_ink: Array) -> Array:
    """For each cell 0, to match shapes in luma, or 1 to 3 for a channel that shows far more, as of yellow on white."""
    chosen = np.zeros(luma_ink.shape, np.intp)
    is_coloured = rgb_ink.max(axis=0) > 3 * luma_ink + 500
    chosen[is_coloured] = 1 + rgb_ink[:, is_coloured].argmax(axis=0)
    return chosen
