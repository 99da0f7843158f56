"""Every kernel in NumPy: its definition, its test oracle, and what runs where the C could not be built.

A plane is uint8 or float32 unless a kernel says otherwise; "any plane" may also be float64.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels.srgb import LUMA, RGB_TO_XYZ, linearise


def channel(rgb: Array, which: int) -> Plane:
    """One channel of H×W×3 pixels, as a plane of the same type."""
    return np.ascontiguousarray(rgb[..., which])


def split_channels(rgb: Array) -> Array:
    """The 3×H×W planes of H×W×3 bytes."""
    return np.ascontiguousarray(rgb.transpose(2, 0, 1))


def rounded_luma(rgb: Array) -> Plane:
    """MATLAB's rgb2gray of H×W×3 bytes, as bytes."""
    return (LUMA[0] * rgb[..., 0] + LUMA[1] * rgb[..., 1] + LUMA[2] * rgb[..., 2] + 0.5).astype(np.uint8)


def studio_luma(rgb: Array, rounded: bool) -> Plane:
    """BT.601's luma of H×W×3 pixels, from 16 to 235. It is float32, or of the pixels' own type if `rounded`.

    With whole weights the sum is exact, so the colours that lie on a half all go up.
    """
    luma = 16 + rgb @ np.array([65481.0, 128553.0, 24966.0]) / 255000
    return np.floor(luma + 0.5).astype(rgb.dtype) if rounded else luma.astype(np.float32)


def lab(rgb: Array, out: Sequence[Plane | None]) -> None:
    """Write 2.55·L*, a* + 128 and b* + 128 of H×W×3 pixels to those of three float32 planes that are not None."""
    r, g, b = np.moveaxis(linearise(rgb.astype(np.float64)), -1, 0)
    # Each row of the matrix sums to 1, so this form gives a gray exactly X = Y = Z.
    xyz = (g + row[0] * (r - g) + row[2] * (b - g) for row in RGB_TO_XYZ)
    x, y, z = (np.where(t > (6 / 29) ** 3, np.cbrt(t) - 4 / 29, t * 841 / 108) for t in xyz)
    for plane, values in zip(out, (2.55 * 116 * y, 500 * (x - y) + 128, 200 * (y - z) + 128), strict=True):
        if plane is not None:
            plane[...] = values


def error_sums(x: Plane, y: Plane) -> Array:
    """Σd, Σ|d|, Σd², Σx², Σxy, Σy², max |d| and max x, with d = x − y."""
    x, y = x.astype(np.float64), y.astype(np.float64)
    d = x - y
    sums = [terms.sum() for terms in (d, abs(d), d * d, x * x, x * y, y * y)]
    return np.array([*sums, abs(d).max(), x.max()])


def squared_error(x: Array, y: Array) -> float:
    """Σd² alone, for uint8 arrays of one shape."""
    return float(np.square(x.astype(np.int32) - y).sum(dtype=np.int64))


def ssim_takes(taps: Sequence[float]) -> bool:
    """Whether `ssim_loss` takes a symmetric window.

    It has loops for three sizes, and measures from any of the middle five samples, so each must have some weight.
    """
    middle = len(taps) // 2
    return len(taps) in (7, 8, 11) and min(taps[middle - 2 : middle + 3]) > 0.05


def ssim_loss(x: Plane, y: Plane, taps: Array, c1: float, c2: float) -> Array:
    """Σ(1 − l·cs) and Σ(1 − cs) over every window that fits, for constants of at least 1e-18."""
    x = x.astype(np.float64)
    # In terms of the sum p and the difference d of the planes, SSIM needs no covariance.
    mean_p, variance_p = _window_moments(x + y, taps)
    mean_d, variance_d = _window_moments(x - y, taps)
    luminance = 1 - 2 * mean_d**2 / (mean_p**2 + mean_d**2 + 2 * c1)
    structure = 1 - 2 * variance_d / (variance_p + variance_d + 2 * c2)
    return np.array([(1 - luminance * structure).sum(), (1 - structure).sum()])


def _window_moments(plane: Plane, taps: Array) -> tuple[Plane, Plane]:
    """Each window's mean and variance, measured from its middle so that a flat window's variance is exactly 0."""
    mean, variance = plane, np.zeros_like(plane)
    for axis in (1, 0):
        means, variances = _shifts(mean, len(taps), axis), _shifts(variance, len(taps), axis)
        middle = means[len(taps) // 2]
        first, second = np.zeros_like(middle), np.zeros_like(middle)
        for tap, sample, within in zip(taps, means, variances, strict=True):
            first += tap * (sample - middle)
            second += tap * ((sample - middle) ** 2 + within)
        mean = middle + first
        variance = np.maximum(second - first**2, 0)
    return mean, variance


def _shifts(plane: Plane, n: int, axis: int) -> Array:
    """The n views of a plane that a window of n samples sliding along the axis sees."""
    return np.moveaxis(sliding_window_view(plane, n, axis), -1, 0)


def window_statistics(x: Plane, y: Plane, taps: Array) -> Array:
    """The maps of μx, μy, σx², σy² and σxy of any two planes, in float64, wherever the window fits."""
    x, y = x.astype(np.float64), y.astype(np.float64)
    mx, my, xx, yy, xy = (_smooth(terms, taps) for terms in (x, y, x * x, y * y, x * y))
    return np.array([mx, my, np.maximum(xx - mx * mx, 0), np.maximum(yy - my * my, 0), xy - mx * my])


def _smooth(plane: Plane, taps: Array) -> Plane:
    """Filter with the taps along both axes, wherever they fit."""
    for axis in (0, 1):
        plane = np.einsum("k,kij->ij", taps, _shifts(plane, len(taps), axis))
    return plane


def pixel_information(variance_x: Plane, variance_y: Plane, covariance: Plane) -> Array:
    """The bits that VIFp's viewer draws from x and from y, summed over float64 maps of their statistics."""
    epsilon = 1e-10
    noise = 2
    g = covariance / (variance_x + epsilon)
    v = np.maximum(variance_y - g * covariance, epsilon)
    g[(variance_y < epsilon) | (g < 0)] = 0
    source = np.where(variance_x < epsilon, 0, variance_x)
    return np.array([np.log2(1 + source / noise).sum(), np.log2(1 + g * g * source / (v + noise)).sum()])


def halve(plane: Plane) -> Plane:
    """The float32 means of 2×2 blocks, with zeros beyond an odd side."""
    padded = np.pad(plane.astype(np.float32), [(0, side % 2) for side in plane.shape])
    rows = padded[::2] + padded[1::2]
    return (rows[:, ::2] + rows[:, 1::2]) / 4


def gradient_magnitude(plane: Plane, corner: float, side: float) -> Plane:
    """√(gh² + gv²) of a float plane, with a zero border, for the kernel (corner, side, corner)ᵀ × (1, 0, −1)."""
    padded = np.pad(plane, 1)
    across = padded[:, :-2] - padded[:, 2:]
    down = padded[:-2] - padded[2:]
    h = corner * (across[:-2] + across[2:]) + side * across[1:-1]
    v = corner * (down[:, :-2] + down[:, 2:]) + side * down[:, 1:-1]
    return np.sqrt(h * h + v * v)


def gradient_loss(x: Plane, y: Plane, corner: float, side: float, c: float, rows: range) -> Array:
    """Σ(1 − S) and Σ(1 − S)² over some rows of S, the similarity of the halved planes' gradient magnitudes."""
    top = max(rows.start - 1, 0)
    halves = (halve(plane[2 * top : 2 * rows.stop + 2]).astype(np.float64) for plane in (x, y))
    mx, my = (gradient_magnitude(half, corner, side)[rows.start - top : rows.stop - top] for half in halves)
    loss = (mx - my) ** 2 / (mx**2 + my**2 + c)
    return np.array([loss.sum(), (loss**2).sum()])


def correlate(plane: Plane, kernel: Array, rows: range, columns: range) -> Plane:
    """Filter any plane in float64, with a mirror border, at positions that step by 2.

    The kernel is square, has an odd side of at most 9, and is even along both axes.
    """
    return _filtered(_mirrored(plane, rows, columns, len(kernel) // 2), kernel, step=2)


PYRAMID_MARGIN = 7
"""How far the subbands of a rectangle reach beyond it, so that they cover the 17×17 box around each block in it."""


def pyramid_level(
    plane: Plane, low: Array | None, band: Array, next_low: Array, rows: range, columns: range, out: Plane
) -> Array:
    """A rectangle of any plane and its margin under `band` and under its transpose, in float64, with a mirror border.

    `band` is 7×7, even from top to bottom and odd from left to right. An even 5×5 kernel `low` may come first.
    `out` gets every other row and column of the rectangle itself under `next_low`, which is even and 9×9.
    """
    if low is None:
        part = _mirrored(plane, rows, columns, PYRAMID_MARGIN + 3)
    else:
        part = _filtered(_mirrored(plane, rows, columns, PYRAMID_MARGIN + 5), low)
    inside = slice(PYRAMID_MARGIN - 1, 1 - PYRAMID_MARGIN)  # The rectangle, and 4 samples around it.
    out[:] = _filtered(part[inside, inside], next_low, step=2)
    return np.array([_filtered(part, band), _filtered(part, band.T)])


def _mirrored(plane: Plane, rows: range, columns: range, margin: int) -> Plane:
    """The float64 rectangle that spans some positions and a margin. Beyond the plane's edge lies c b | a b c."""
    indices = []
    for positions, side in zip((rows, columns), plane.shape, strict=True):
        period = max(2 * side - 2, 1)
        phase = np.arange(positions[0] - margin, positions[-1] + margin + 1) % period
        indices.append(np.minimum(phase, period - phase))
    return plane[np.ix_(*indices)].astype(np.float64)


def _filtered(plane: Plane, kernel: Array, step: int = 1) -> Plane:
    """Correlate wherever the kernel fits."""
    from scipy import ndimage

    r = len(kernel) // 2
    return ndimage.correlate(plane, kernel)[r : len(plane) - r : step, r : plane.shape[1] - r : step]


def patch_sums(band: Plane) -> Array:
    """Σb above Σbbᵀ, over every 3×3 patch of a float64 plane at least 4 wide, each read as a vector b of 9."""
    patches = sliding_window_view(band, (3, 3)).reshape(-1, 9)
    return np.vstack([patches.sum(axis=0), patches.T @ patches])


def block_information(c: Plane, d: Plane, n: int, inverse: Array, eigenvalues: Array, noise: Array) -> Array:
    """The bits that two float64 subbands carry, summed over n×n boxes three samples apart (n is 3, 5, 9 or 17).

    `inverse` and `eigenvalues` (rising) are those of the covariance of c's patches. The results are the bits in c
    itself under `noise[0]`, and those that reach d under `noise[0]` and under `noise[1]`.
    """
    tau = 1e-15
    area = n * n
    sum_c, sum_d, sum_cc, sum_dd, sum_cd = (
        _smooth(terms, np.ones(n))[::3, ::3] for terms in (c, d, c * c, d * d, c * d)
    )
    # A, B and C are each box's two variances and covariance, times its area. They give the gain g and the noise v.
    A = np.maximum(sum_cc - sum_c**2 / area, 0)
    B = np.maximum(sum_dd - sum_d**2 / area, 0)
    C = sum_cd - sum_c * sum_d / area
    g = C / (A + tau)
    v = np.maximum((B - g * C) / area, tau)
    rounding = 1e-14 * sum_cc  # On an even gradient c is constant, and this is all that A holds.
    g[(np.minimum(A - rounding, B) < tau) | (g < 0)] = 0

    # The 3×3 block at the centre of each box gives the local scale s.
    inset = n // 2 - 1
    height, width = g.shape
    blocks = sliding_window_view(c[inset:, inset:], (3, 3))[::3, ::3]
    blocks = blocks[:height, :width].reshape(height, width, 9)
    s = np.maximum((blocks @ inverse * blocks).sum(axis=-1) / 9, 0)
    ratios = s / noise[0], g * g * s / (v + noise[0]), g * g * s / (v + noise[1])
    return np.array([np.log2(1 + ratio[..., None] * eigenvalues).sum() for ratio in ratios])
