"""How much each pixel differs, as a level on a scale that is the same for every image."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.images import Colour, Picture, composite
from iqa_cli.images.planes import as_rgb, luma
from iqa_cli.images.regions import Region
from iqa_cli.metrics.colour import de76_map
from iqa_cli.metrics.gmsd import gradient_similarity_map
from iqa_cli.metrics.signal.resizing import enlarged
from iqa_cli.metrics.ssim import STANDARD, ssim_map
from iqa_cli.parallel import parallel_map, strips
from iqa_cli.reports.maps.aligned_pair import AlignedPair
from iqa_cli.scoring.pictures import backgrounds

LEVELS = 32
"""Level 0 is no difference, and this is the top of the scale and all beyond it."""

REACH = 6
"""How far a pixel affects any map. It is even, so that every tile halves as the whole image does."""

ROUNDING = 1e-4
"""A loss below this is the arithmetic's own."""

_NOISE_LEVELS = (1, 1, 2, 2, 3, 3, 4, 4)
_CHANGE_LEVELS = tuple(np.linspace(21, LEVELS, LEVELS - len(_NOISE_LEVELS)).round().astype(int))


class MapKind(NamedTuple):
    """A kind of heat map. Levels go with the square root of the loss, which keeps faint changes in view.

    Attributes:
        name: The word in its files' names.
        loss: From two opaque RGB images, an array of their size that is 0 where they agree.
        top: The loss at the top of the scale.
        ticks: The legend's labels, by their loss.
        noise: The greatest loss that is no change, if there is such a limit. The levels then leap from the faintest
            to the bright ones there, and go on with the logarithm of the loss.
        is_verdict: Whether the loss is only ever 0, 1 for noise or 2 for a change. The legend then has two colours.
    """

    name: str
    title: str
    loss: Callable[..., Plane]
    top: float
    ticks: dict[float, str]
    noise: float = 0
    is_verdict: bool = False

    @property
    def legend(self) -> Array:
        """The levels along the legend, in `LEVELS` equal steps."""
        if self.is_verdict:
            return np.repeat(np.array([self.noise_level, LEVELS], np.uint8), LEVELS // 2)
        return np.array(_NOISE_LEVELS + _CHANGE_LEVELS if self.noise else range(1, LEVELS + 1), np.uint8)

    @property
    def noise_level(self) -> int:
        """The highest level that is no change."""
        return max(_NOISE_LEVELS) if self.noise else 0

    def levels(self, loss: Plane) -> Array:
        steps = np.ceil(self._along_legend(loss) * LEVELS).astype(np.uint8)
        steps[loss <= ROUNDING] = 0
        return np.insert(self.legend, 0, 0)[steps] if self.noise else steps

    @property
    def marks(self) -> list[tuple[float, str]]:
        """Each label's place along the legend, from 0 to 1."""
        places = self._along_legend(np.array(list(self.ticks), float))
        return list(zip(places.tolist(), self.ticks.values(), strict=True))

    def _along_legend(self, loss: Plane) -> Plane:
        loss = loss.clip(0, self.top)
        if self.is_verdict:
            return np.interp(loss, [0, 1, 2], [0, 0.25, 0.75])  # The middle of each colour.
        if not self.noise:
            return np.sqrt(loss / self.top)
        limit = len(_NOISE_LEVELS) / LEVELS
        places = loss / self.noise * limit
        is_change = loss > self.noise
        places[is_change] = np.interp(np.log(loss[is_change]), np.log([self.noise, self.top]), [limit + ROUNDING, 1])
        return places


def _grays(x: Array, y: Array) -> list[Plane]:
    return [luma(pixels, rounded=x.dtype == y.dtype == np.uint8) for pixels in (x, y)]


def _ssim_loss(x: Array, y: Array) -> Plane:
    """Each window's value lies at its centre. The border is mirrored, so that it has windows too."""
    return 1 - ssim_map(*(np.pad(gray, len(STANDARD.taps) // 2, "symmetric") for gray in _grays(x, y)))


def _gradient_loss(x: Array, y: Array) -> Plane:
    """Each value of the half-size map covers the 2×2 pixels that it came from."""
    return enlarged(1 - gradient_similarity_map(*_grays(x, y)), 2, x.shape)


_SIMILARITY = {0: "1", 0.05: "0.95", 0.2: "0.8", 0.5: "0.5", 1: "0"}
COLOUR_MAP = MapKind("de76", "Colour difference (ΔE76)", de76_map, 50, {0: "0", 2: "2", 10: "10", 25: "25", 50: "50+"})
KINDS = (
    COLOUR_MAP,
    MapKind("ssim", "Structural similarity (SSIM)", _ssim_loss, 1, _SIMILARITY),
    MapKind("gms", "Gradient similarity (GMS)", _gradient_loss, 1, _SIMILARITY),
)


def heat_levels(aligned: AlignedPair, kind: MapKind, within: Region | None = None) -> Array:
    """The level of every pixel, as uint8; with transparency, over whichever background is worse.

    Only the surroundings of changed pixels are measured, and only in the strips of rows that `within` touches.
    """
    levels = np.zeros(aligned.shape, np.uint8)

    def measure(tile: Region) -> None:
        window = grown(tile, REACH, aligned.shape)
        inner = tile._replace(x=tile.x - window.x, y=tile.y - window.y)
        for x, y in opaque_pairs(aligned, window):
            levels[tile.slices] = np.maximum(levels[tile.slices], kind.levels(kind.loss(x, y))[inner.slices])

    parallel_map(measure, [tile for tile in _tiles(aligned.changed) if within is None or share_rows(tile, within)])
    if aligned.ignored is not None:
        levels[aligned.ignored] = 0
    return levels


def opaque_pairs(aligned: AlignedPair, window: Region) -> Iterator[tuple[Array, Array]]:
    """A part of both images in RGB as the metrics saw it: over each background, and less what `--jnd` forgives."""
    for colour in backgrounds(aligned.x, aligned.y, aligned.settings):
        x, y = (_opaque(picture, window, colour) for picture in (aligned.x, aligned.y))
        if aligned.settings.jnd:
            y = np.where(de76_map(x, y)[..., None] < aligned.settings.jnd, x, y)
        yield x, y


def block_maxima(levels: Array, factor: int) -> Array:
    """The greatest level in each block of factor×factor pixels, so that shrinking hides no change."""
    for _ in range(2):  # Down the rows, and then, transposed, along them.
        result = levels[::factor].copy()
        for offset in range(1, min(factor, len(levels))):
            rows = levels[offset::factor]
            np.maximum(result[: len(rows)], rows, out=result[: len(rows)])
        levels = result.T
    return np.ascontiguousarray(levels)


def grown(region: Region, margin: int, shape: Sequence[int]) -> Region:
    """A region with a margin all round, as far as the image goes.

    >>> str(grown(Region(2, 10, 4, 4), 6, (18, 100)))
    '0,4,12,14'
    """
    left = max(region.x - margin, 0)
    top = max(region.y - margin, 0)
    right = min(region.x + region.width + margin, shape[1])
    bottom = min(region.y + region.height + margin, shape[0])
    return Region(left, top, right - left, bottom - top)


def _tiles(changed: Array) -> Iterator[Region]:
    """In each strip of rows, the columns within reach of a change. Every corner is at even coordinates."""
    for rows in strips(changed.shape, 2**18, multiple=2):
        columns = np.flatnonzero(changed[max(rows.start - REACH, 0) : rows.stop + REACH].any(axis=0))
        if columns.size:
            left = max(int(columns[0]) - REACH, 0) // 2 * 2
            right = min(int(columns[-1]) + REACH + 1, changed.shape[1])
            yield Region(left, rows.start, right - left, len(rows))


def share_rows(one: Region, other: Region) -> bool:
    return one.y < other.y + other.height and other.y < one.y + one.height


def _opaque(picture: Picture, region: Region, colour: Colour | None) -> Array:
    part = Picture(picture.pixels[region.slices], None if picture.alpha is None else picture.alpha[region.slices])
    if colour:
        part = composite(part, colour)
    return np.ascontiguousarray(as_rgb(part.pixels))
