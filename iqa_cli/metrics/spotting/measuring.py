"""From the pixels of two images to what the rules need to know of each cell."""

from typing import NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.cell_twins import CELL
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.spotting.grid import Block, bounding_block, highest_nearby, moved, pixels_with_margin
from iqa_cli.parallel import parallel_map, strips

CONTEXT = 2
"""How many cells around a changed one the rules look at."""

DETAILED = 10
"""A cell whose `detail` is above this has something like text in it."""

_STRIP_CELLS = 2**12


class Texture(NamedTuple):
    """What `kernels.cell_texture` gives for one plane."""

    ink: Array
    across: Array
    down: Array
    sharpness: Array

    @property
    def detail(self) -> Array:
        """High where there are edges both ways, as in text, and 0 on a straight border."""
        return np.minimum(self.across, self.down)


class Cells(NamedTuple):
    """Measures of a block of cells. A leading axis runs over the three channels.

    Attributes:
        difference: Σ|x − y| over the cell's samples.
        misfit: The largest difference that is left when each small patch has been moved to where it fits best.
        contrast: The range of the levels in and around the cell. It and `misfit` are 0 where nothing changed.
        detail: The lesser of the two images' `Texture.detail`.
        sharpening: The test image's `Texture.sharpness` less the reference's.
        ink_x: The reference's `Texture.ink`, in red, green and blue.
        fill: The difference in colour that no edge nearby can explain, as ΔE.
        moments: The means of m, m², d, d² and d·m, where m is the lightness and d the difference in colour.
    """

    difference: Array
    misfit: Array
    contrast: Array
    detail: Array
    sharpening: Array
    ink_x: Array
    ink_y: Array
    fill: Array
    moments: Array


@cached
def texture_of(image: Array) -> Texture:
    """Of the luma of a whole image."""
    rows, columns = (-(-side // CELL) for side in image.shape[:2])

    def of_strip(strip: range) -> Array:
        pixels = pixels_with_margin(image, (slice(strip.start, strip.stop), slice(0, columns)))
        return kernels.cell_texture(kernels.rounded_luma(pixels))

    return Texture(*np.concatenate(parallel_map(of_strip, strips((rows, columns), _STRIP_CELLS)), axis=1))


def measure_cells(x: Array, y: Array, differences: Array, area: Block) -> Cells:
    """Measure the changed cells of an area and their context. The others are left at 0."""
    difference = differences[area].astype(np.float32)
    changed = difference > 0
    next_to_changed = highest_nearby(changed)
    context = highest_nearby(next_to_changed)
    misfit, contrast, detail, sharpening = np.zeros((4, *changed.shape), np.float32)
    ink_x, ink_y = np.zeros((2, 3, *changed.shape), np.float32)
    colours = np.zeros((12, *changed.shape), np.float32)

    def measure_strip(strip: range) -> None:
        rows = slice(strip.start, strip.stop)
        if not context[rows].any():
            return
        block = moved(bounding_block(context[rows]), (rows, slice(0, None)))
        xs, ys = (_planes(pixels_with_margin(image, moved(block, area))) for image in (x, y))
        (luma_x, *rgb_x), (luma_y, *rgb_y) = (
            [Texture(*kernels.cell_texture(p)) for p in planes] for planes in (xs, ys)
        )
        detail[block] = np.minimum(luma_x.detail, luma_y.detail)
        sharpening[block] = luma_y.sharpness - luma_x.sharpness
        ink_x[:, *block] = [texture.ink for texture in rgb_x]
        ink_y[:, *block] = [texture.ink for texture in rgb_y]
        colours[:, *block] = kernels.cell_colours(xs[1:], ys[1:], next_to_changed[block])

        luma_ink = luma_x.ink + luma_y.ink
        chosen = _clearest_plane(luma_ink, ink_x[:, *block] + ink_y[:, *block])
        for index in np.unique(chosen[changed[block]]):
            of_plane = kernels.cell_misfit(xs[index], ys[index], changed[block] & (chosen == index))
            misfit[block] += of_plane[0]
            contrast[block] += of_plane[1]

    parallel_map(measure_strip, strips(changed.shape, _STRIP_CELLS))
    return Cells(difference, misfit, contrast, detail, sharpening, ink_x, ink_y, colours[0], colours[1:])


def _planes(rgb: Array) -> list[Plane]:
    """Luma, red, green and blue."""
    return [kernels.rounded_luma(rgb), *(kernels.channel(rgb, which) for which in range(3))]


def _clearest_plane(luma_ink: Array, rgb_ink: Array) -> Array:
    """For each cell 0, to match shapes in luma, or 1 to 3 for a channel that shows far more, as of yellow on white."""
    return np.where(rgb_ink.max(axis=0) > 3 * luma_ink + 500, rgb_ink.argmax(axis=0) + 1, 0)
