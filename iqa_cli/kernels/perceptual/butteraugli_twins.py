"""The twins of Butteraugli's kernels."""

from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane

LINE_REACH = 4
MASK_REACH = 3

# A line is a pixel, those at these row and column offsets from it, and those opposite. Four dense ones count twice.
_DENSE_LINES = (
    ((1, 0), (2, 1), (3, 1), (4, 1)),
    ((1, 0), (2, 1), (3, 1), (4, 1)),
    ((1, 0), (2, 0), (3, 0), (4, 0)),
    ((1, 0), (2, -1), (3, -1), (4, -1)),
    ((1, 0), (2, -1), (3, -1), (4, -1)),
    ((1, 1), (2, 2), (3, 3)),
    ((1, 1), (2, 1), (3, 2)),
    ((1, -1), (2, -1), (3, -2)),
    ((1, -1), (2, -2), (3, -3)),
    ((1, 1), (1, 2), (2, 3)),
    ((1, -2), (1, -1), (2, -3)),
    ((0, 1), (1, 2), (1, 3), (1, 4)),
    ((0, 1), (1, 2), (1, 3), (1, 4)),
    ((0, 1), (1, -4), (1, -3), (1, -2)),
    ((0, 1), (1, -4), (1, -3), (1, -2)),
    ((0, 1), (0, 2), (0, 3), (0, 4)),
)
_SPARSE_LINES = (
    ((2, 1), (4, 2)),
    ((2, 1), (4, 1)),
    ((2, 0), (4, 0)),
    ((2, -1), (4, -1)),
    ((2, -1), (4, -2)),
    ((2, 2), (3, 3)),
    ((2, 1), (3, 2)),
    ((2, -1), (3, -2)),
    ((2, -2), (3, -3)),
    ((1, 2), (2, 4)),
    ((1, 2), (2, 3)),
    ((1, -2), (2, -3)),
    ((1, -2), (2, -4)),
    ((1, 2), (1, 4)),
    ((1, -4), (1, -2)),
    ((0, 2), (0, 4)),
)


class BandWeights(NamedTuple):
    """What a band's differences count for.

    Attributes:
        line: The weight of a difference, before it is summed along lines.
        softness: The size of the band's values at which that weight has halved.
        point: The weight of the squared difference at a pixel.
        loss: The weight of the square of what the test image lacks or overshoots there.
    """

    line: float
    softness: float
    point: float = 0
    loss: float = 0


def adapted_planes(responses: Array, surround: Array, least: Array) -> Array:
    """X, Y and B from three responses, each scaled by the eye's sensitivity at its blurred `surround`."""
    least = least[:, None, None]
    a = np.maximum(surround, least)
    sensitivity = (19.245013259874995 * np.log(a + 9.9710635769299145) - 23.16046239805755) / a
    first, second, third = np.maximum(responses * sensitivity, least)
    return np.array([first - second, first + second, third], np.float32)


def rest_planes(detail: Array, mid: Array) -> Array:
    """What X and Y have beyond their middle band. A change of Y hides some of X."""
    x, y = detail[:2] - mid[:2]
    return np.array([x * (0.653020556257 + 0.346979443743 * 46 / (46 + y * y)), y])


def fine_bands(mid: Array, rest: Array, fine: Array) -> Array:
    """The bands UX, UY, HX, HY, MX and MY, and the activity before its blur. `fine` is `rest`, blurred."""
    h = _knee(fine[1], 28.4691806922)
    ux, uy = _shrink(rest[0] - fine[0], 0.04), 2.69313763794 * _knee(rest[1] - h, 5.19175294647)
    hx, hy = _shrink(fine[0], 1.5), _grow(2.155 * h, 0.132)
    t = np.hypot(2.5 * (ux + hx), 0.4 * (uy + hy))
    activity = 6.19424080439**0.5 * (np.sqrt(t + 12.61050594197) - 12.61050594197**0.5)
    return np.array([ux, uy, hx, hy, _shrink(mid[0], 0.29), _grow(mid[1], 0.1), activity])


def band_differences(u: Plane, v: Plane, weights: BandWeights) -> Array:
    """The difference to sum along lines, and the energy at each pixel, between a band of the reference and the test."""
    scale = weights.line * weights.softness / (weights.softness + (abs(u) + abs(v)) / 2)
    z = scale * (0.5**0.5 * (u - v) + 0.33**0.5 * _outside(u, v, 0.55, 1.05))
    return np.array([z, weights.point * (u - v) ** 2 + weights.loss * _outside(u, v, 0.4, 1) ** 2])


def line_energy(z: Plane, is_dense: bool) -> Plane:
    """At each pixel, the squares of the sums along the lines through it, added up. The border is zero."""
    framed = np.pad(z, LINE_REACH)
    energy = np.zeros_like(z)
    for line in _DENSE_LINES if is_dense else _SPARSE_LINES:
        offsets = [(0, 0), *line, *((-row, -column) for row, column in line)]
        energy += sum(_shifted(framed, LINE_REACH, *offset) for offset in offsets) ** 2
    return energy


def least_activity(activity: Plane) -> Plane:
    """A mean of the three least among a pixel's activity, two copies of twice that, and that of 8 pixels around it."""
    framed = np.pad(activity, MASK_REACH, constant_values=np.inf)
    steps = -MASK_REACH, 0, MASK_REACH
    around = [_shifted(framed, MASK_REACH, row, column) for row in steps for column in steps]
    least, second, third = np.sort([*around, 2 * activity, 2 * activity], axis=0)[:3]
    return 0.45 * least + 0.3 * second + 0.25 * third


def _shrink(v: Plane, a: float) -> Plane:
    return v - v.clip(-a, a)


def _grow(v: Plane, a: float) -> Plane:
    return v + v.clip(-a, a)


def _knee(v: Plane, a: float) -> Plane:
    return v.clip(-a, a) + 0.724216145665 * _shrink(v, a)


def _outside(u: Plane, v: Plane, alpha: float, beta: float) -> Plane:
    """How far v falls short of α·u, or overshoots β·u."""
    sign = np.where(u < 0, np.float32(-1), np.float32(1))
    return sign * (np.maximum(alpha * abs(u) - sign * v, 0) - np.maximum(sign * v - beta * abs(u), 0))


def _shifted(framed: Plane, frame: int, row: int, column: int) -> Plane:
    height, width = framed.shape
    return framed[frame + row : height - frame + row, frame + column : width - frame + column]
