"""Resizing by repeating, or as MATLAB's bilinear imresize: its triangle widens to shrink, and its border mirrors."""

from typing import Any

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import strip_slices


def resize(image: Array, shape: tuple[int, ...], dtype: type = np.float64) -> Array:
    """A plane, or H×W×3 pixels, at another height and width.

    >>> resize(np.array([[0, 8]], np.uint8), (1, 4)).tolist()
    [[0.0, 2.0, 6.0, 8.0]]
    """
    height, width = shape[:2]
    if height < len(image):
        return _resize_width(_resize_height(image, height, dtype), width, dtype)
    return _resize_height(_resize_width(image, width, dtype), height, dtype)


def _resize_width(image: Array, width: int, dtype: type) -> Array:
    return _resize_height(image.swapaxes(0, 1), width, dtype).swapaxes(0, 1)


def _resize_height(image: Array, height: int, dtype: type) -> Array:
    lines: Plane = image.reshape(len(image), -1)
    weights = _weights(len(image), height).astype(dtype)
    out: Plane = np.empty((height, lines.shape[1]), dtype)
    for columns in strip_slices((lines.shape[1], max(len(image), height)), pixels=2**18):
        out[:, columns] = weights @ lines[:, columns].astype(dtype, order="C")
    return out.reshape(height, *image.shape[1:])


def _weights(n: int, k: int) -> Any:
    """The sparse k×n matrix that takes n samples to k."""
    from scipy import sparse

    radius = max(1, n / k)
    centres = (np.arange(k)[:, None] + 0.5) * n / k - 0.5
    inputs = np.ceil(centres - radius).astype(int) + np.arange(int(np.ceil(2 * radius)))
    weights = np.maximum(0, 1 - abs(centres - inputs) / radius)
    weights /= weights.sum(axis=1, keepdims=True)
    reflected = np.minimum(inputs % (2 * n), (-1 - inputs) % (2 * n))
    outputs = np.indices(inputs.shape)[0]
    return sparse.csr_array((weights.ravel(), (outputs.ravel(), reflected.ravel())), shape=(k, n))


def enlarged(image: Array, factor: int, shape: tuple[int, ...]) -> Array:
    """A reduced image or map at the height and width of `shape`, with each value over the block that it came from."""
    return image.repeat(factor, axis=1)[:, : shape[1]].repeat(factor, axis=0)[: shape[0]]
