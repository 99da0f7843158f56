"""The twins of the kernels that measure an image in cells of 8×8 pixels.

Planes are uint8. From `cell_ink` on, a plane is a whole number of cells, with one more all round as a margin. The
results have a value for each cell inside that margin. Where `wanted` is false, it is 0.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from iqa_cli.arrays import Array, Plane

CELL = 8
BLOCK = 4

THIRDS = {-1: (5, 11, 0), 0: (2, 12, 2), 1: (0, 11, 5)}
"""Taps, in sixteenths, that sample a plane so many thirds of a pixel away. All soften it about equally."""

REACH = 4
"""How far `cell_misfit` moves a patch, in thirds of a pixel."""

CREEP = 14
"""How far `block_offsets` searches, in pixels."""

OPPONENTS = np.array([[5, 18, 2], [24, -35, 11], [9, 25, -34]], np.int32)
"""RGB to lightness, red–green and yellow–blue: CIELAB's slopes at middle gray, in 64ths of its unit."""

_SOFT = (4, 8, 4)


def cell_differences(x: Array, y: Array) -> Array:
    """Two int32 maps: the sum and the greatest of |x − y| in each cell of two H×W×3 arrays of bytes.

    Cells at the far edges may be partial.
    """
    differences = np.abs(x.astype(np.int16) - y)
    padded = np.pad(differences, [(0, -side % CELL) for side in x.shape[:2]] + [(0, 0)])
    sums, maxima = _blocks(padded.sum(axis=2)), _blocks(padded.max(axis=2))
    return np.array([sums.sum(axis=(1, 3)), maxima.max(axis=(1, 3))], np.int32)


def mirrored_planes(rgb: Array, rows: range, columns: range) -> Array:
    """The luma, red, green and blue of some rows and columns of H×W×3 bytes. Past its edges, the image is mirrored."""
    pixels = rgb[np.ix_(mirrored(rows, rgb.shape[0]), mirrored(columns, rgb.shape[1]))]
    red, green, blue = np.moveaxis(pixels.astype(np.uint16), 2, 0)
    return np.array([(77 * red + 150 * green + 29 * blue + 128) // 256, red, green, blue], np.uint8)


def mirrored(indices: range, count: int) -> Array:
    """
    >>> mirrored(range(-2, 6), 3).tolist()
    [2, 1, 0, 1, 2, 1, 0, 1]
    """
    period = max(2 * count - 2, 1)
    phases = np.arange(indices.start, indices.stop, dtype=np.intp) % period
    return np.minimum(phases, period - phases)


def block_offsets(x: Plane, y: Plane) -> Array:
    """For each block of 4×4 pixels of x, how far to the right its surroundings are found in y, as int8.

    The planes are softened first, and have one more pixel all round for that. y has `CREEP` more on each side. The
    surroundings are 5 blocks wide and 3 high: about a syllable.
    """
    x, y = (_filtered(plane, _SOFT, _SOFT)[1:-1, 1:-1] for plane in (x, y))
    costs = []
    for offset in range(-CREEP, CREEP + 1):
        distances = _blocks(np.abs(x - y[:, CREEP + offset :][:, : x.shape[1]]), BLOCK).sum(axis=(1, 3))
        padded = np.pad(distances // 4, [(1, 1), (2, 2)])
        rows = padded[:-2] + 2 * padded[1:-1] + padded[2:]
        cost = rows[:, :-4] + 2 * rows[:, 1:-3] + 3 * rows[:, 2:-2] + 2 * rows[:, 3:-1] + rows[:, 4:]
        costs.append(cost + 7 * abs(offset))  # Where it makes no difference, a block stays.
    return (np.argmin(costs, axis=0) - CREEP).astype(np.int8)


def cell_ink(plane: Plane, wanted: Array) -> Array:
    """The sum of the sizes of the softened plane's steps, from each pixel to the next across and down, as int32."""
    across, down = _steps(_filtered(plane, _SOFT, _SOFT))
    return _sums(across + down).astype(np.int32) * wanted


def cell_edges(plane: Plane, wanted: Array) -> Array:
    """Two int32 maps, of detail and of sharpness.

    Detail is the lesser of the softened plane's largest step across and its largest step down, so a straight border
    has none. Sharpness is the sum of the squares of the plane's own steps, in whole 16s.
    """
    across, down = _steps(_filtered(plane, _SOFT, _SOFT))
    sharp_across, sharp_down = _steps(plane.astype(np.int32))
    detail = np.minimum(_maxima(across), _maxima(down))
    return np.array([detail, _sums(sharp_across**2 // 16 + sharp_down**2 // 16)], np.int32) * wanted


def cell_misfit(x: Plane, y: Plane, wanted: Array) -> Array:
    """Two int32 maps: how badly the worst patch of the cell fits at its best displacement, and the contrast there.

    A patch is 7 pixels wide and 3 high, and its misfit is its largest difference. x and y each move half of the way.
    The contrast is the greater of the two planes' ranges, over the cell and 4 pixels around it.
    """
    xs, ys = _at_every_third(x), _at_every_third(y)
    best = np.full(x.shape, 255, np.uint8)
    for down, across in itertools.product(range(-REACH, REACH + 1), repeat=2):
        back = (-int(down / 2), -int(across / 2))
        one, other = _moved(xs, *back), _moved(ys, down + back[0], across + back[1])
        difference = np.maximum(one, other) - np.minimum(one, other)
        best = np.minimum(best, _highest(difference, 1, 3))
    ranges = [_maxima(_highest(soft, 4, 4)) + _maxima(_highest(-soft, 4, 4)) for soft in _centred(xs, ys)]
    return np.array([_maxima(best), np.maximum(*ranges)], np.int32) * wanted


def cell_colours(xs: Sequence[Plane], ys: Sequence[Plane], wanted: Array) -> Array:
    """Twelve float32 maps, in the units of CIELAB, from the red, green and blue planes of two images.

    With d the difference of their `OPPONENTS` and m their mean lightness, maps 1 to 11 are the means of m, m², and,
    for each of the three channels, d, d² and d·m. Map 0 takes the part of d that exceeds the two images' ranges over
    the 3×3 pixels around it, added up. It averages that over each quarter of the cell, and gives the longest vector.
    """
    x, y = (np.tensordot(OPPONENTS, np.array(planes), 1) for planes in (xs, ys))
    ranges = sum(_highest(image, 1, 1) + _highest(-image, 1, 1) for image in (x, y))
    d = y - x
    excess = (d - d.clip(-ranges, ranges)) / 64
    quarters = [_blocks(_inside(channel), BLOCK).mean(axis=(1, 3)) for channel in excess]
    longest = _blocks(np.linalg.norm(quarters, axis=0), 2).max(axis=(1, 3))
    d, m = d / 64, (x[0] + y[0]) / 128
    means = [_sums(terms) / CELL**2 for terms in (m, m * m, *d, *(d * d), *(d * m))]
    return np.array([longest, *means], np.float32) * wanted


def _at_every_third(plane: Plane) -> dict[tuple[int, int], Plane]:
    return {
        (down, across): _filtered(plane, THIRDS[down], THIRDS[across]).astype(np.uint8)
        for down, across in itertools.product(THIRDS, repeat=2)
    }


def _centred(*sampled: dict[tuple[int, int], Plane]) -> list[Plane]:
    return [planes[0, 0].astype(np.int16) for planes in sampled]


def _moved(sampled: dict[tuple[int, int], Plane], down: int, across: int) -> Plane:
    """The plane as it is so many thirds of a pixel further on."""
    rows, columns = round(down / 3), round(across / 3)
    return _next(sampled[down - 3 * rows, across - 3 * columns], rows, columns)


def _next(planes: Array, down: int, across: int) -> Array:
    """Each pixel's neighbour. What wraps around stays in the margin."""
    return np.roll(planes, (-down, -across), axis=(-2, -1))


def _filtered(plane: Plane, down: Sequence[int], across: Sequence[int]) -> Plane:
    """Correlate with three taps each way, which sum to 16, and round."""
    wide = plane.astype(np.int32)
    rows = down[0] * _next(wide, -1, 0) + down[1] * wide + down[2] * _next(wide, 1, 0)
    return (across[0] * _next(rows, 0, -1) + across[1] * rows + across[2] * _next(rows, 0, 1) + 128) // 256


def _steps(plane: Plane) -> tuple[Plane, Plane]:
    return np.abs(_next(plane, 0, 1) - plane), np.abs(_next(plane, 1, 0) - plane)


def _highest(planes: Array, down: int, across: int) -> Array:
    """The greatest value within so many rows and columns of each pixel."""
    rows = np.max([_next(planes, step, 0) for step in range(-down, down + 1)], axis=0)
    return np.max([_next(rows, 0, step) for step in range(-across, across + 1)], axis=0)


def _inside(plane: Plane) -> Plane:
    return plane[CELL:-CELL, CELL:-CELL]


def _blocks(plane: Plane, side: int = CELL) -> Array:
    """A view whose axes 1 and 3 run through each square block."""
    return plane.reshape(plane.shape[0] // side, side, plane.shape[1] // side, side)


def _sums(plane: Plane) -> Array:
    return _blocks(_inside(plane)).sum(axis=(1, 3))


def _maxima(plane: Plane) -> Array:
    return _blocks(_inside(plane)).max(axis=(1, 3))
