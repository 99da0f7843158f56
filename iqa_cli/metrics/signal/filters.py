"""The steps that many metrics have in common: reducing an image, and comparing two maps."""

from typing import Literal

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import UndefinedScore

Border = Literal["zero", "symmetric"]


def automatic_factor(shape: tuple[int, ...]) -> int:
    """The reduction that brings the shorter side nearest to 256 pixels. Halves round up, as in MATLAB.

    >>> [automatic_factor((side, 1000)) for side in (1, 383, 384, 640)]
    [1, 1, 2, 3]
    """
    return max(1, (min(shape[:2]) + 128) // 256)


def reduce(image: Array, f: int, border: Border, dtype: type = np.float64) -> Array:
    """The means of f×f blocks of a plane or of H×W×3 pixels, as a new array of ⌈H/f⌉×⌈W/f⌉.

    This is MATLAB's mean filter followed by taking every f-th sample: the first block starts ⌊(f − 1)/2⌋ samples
    before the image, which is where it differs from average pooling.

    >>> reduce(np.full((3, 3), 8, np.uint8), 2, "zero").tolist()
    [[8.0, 4.0], [4.0, 2.0]]
    """
    return np.divide(block_sums(image, f, border), f * f, dtype=dtype)


def block_sums(image: Array, f: int, border: Border) -> Array:
    """The sums of `reduce`'s blocks: unsigned integers for bytes, else float64. The image is never copied whole."""
    dtype = np.min_scalar_type(255 * f * f) if image.dtype == np.uint8 else np.dtype(np.float64)
    rows = _run_sums(image, f, border, dtype)
    if image.ndim == 2:
        return _run_sums(rows.T, f, border, dtype).T
    channels = [_run_sums(channel, f, border, dtype).T for channel in rows.T]
    return np.moveaxis(np.stack(channels), 0, -1)


def _run_sums(lines: Array, f: int, border: Border, dtype: np.dtype[np.generic]) -> Array:
    """Sum runs of f along the first axis."""
    length, before = len(lines), (f - 1) // 2
    sums = lines[::f].astype(dtype)
    for offset in range(-before, f - before):
        if offset:
            first = int(offset < 0)
            inside = lines[offset % f :: f][: len(sums) - first]
            sums[first : first + len(inside)] += inside
            if border == "symmetric":
                for run in (*range(first), *range(first + len(inside), len(sums))):
                    beyond = (run * f + offset) % (2 * length)
                    sums[run] += lines[min(beyond, 2 * length - 1 - beyond)]
    return sums


def similarity(a: Array, b: Array, c: float) -> Array:
    """S(a, b; c) = (2ab + c)/(a² + b² + c) at each pixel, in a form that rounding cannot lift above 1.

    >>> similarity(np.array([3.0, 1.0]), np.array([3.0, 0.0]), 1).tolist()
    [1.0, 0.5]
    """
    return 1 - (a - b) ** 2 / (a * a + b * b + c)


def real_power(z: Array, p: float) -> Array:
    """The real part of the principal power, which MATLAB programs take where z may be negative.

    >>> real_power(np.array([8.0, -8.0]), 1 / 3).round(9).tolist()
    [2.0, 1.0]
    """
    return abs(z) ** p * np.where(z < 0, np.cos(np.pi * p), 1)


def weighted_mean(values: Array, weights: Array, reason: str) -> float:
    """Σ values·weights / Σ weights. The score is undefined, for the given reason, if nothing has weight."""
    if not weights.any():
        raise UndefinedScore(reason)
    return float((values * weights).sum() / weights.sum())


def require_detail(image: Array, role: str) -> None:
    """Declare the score undefined if a plane, or H×W×3 pixels, is the same everywhere."""
    if (image[0] == image[0, 0]).all() and (image == image[0]).all():
        raise UndefinedScore(f"the {role} is flat")
