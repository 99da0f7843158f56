"""MATLAB's bilinear imresize, whose triangle widens when it shrinks an image and whose border is symmetric."""

from typing import Any

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.parallel import strips


def resize(image: Array, shape: tuple[int, ...], dtype: type = np.float64) -> Array:
    """A plane, or H×W×3 pixels, at another height and width.

    >>> resize(np.array([[0, 8]], np.uint8), (1, 4)).tolist()
    [[0.0, 2.0, 6.0, 8.0]]
    """
    if shape[0] < len(image):
        return _resize_rows(_resize_rows(image, shape[0], dtype).swapaxes(0, 1), shape[1], dtype).swapaxes(0, 1)
    return _resize_rows(_resize_rows(image.swapaxes(0, 1), shape[1], dtype).swapaxes(0, 1), shape[0], dtype)


def _resize_rows(image: Array, height: int, dtype: type) -> Array:
    lines: Plane = image.reshape(len(image), -1)
    weights = _weights(len(image), height).astype(dtype)
    out: Plane = np.empty((height, lines.shape[1]), dtype)
    for columns in strips((lines.shape[1], max(len(image), height)), pixels=2**18):
        part = np.s_[:, columns.start : columns.stop]
        out[part] = weights @ lines[part].astype(dtype, order="C")
    return out.reshape(height, *image.shape[1:])


def _weights(n: int, k: int) -> Any:
    """The sparse k×n matrix that takes n samples to k."""
    from scipy import sparse

    reach = max(1, n / k)
    centres = (np.arange(k)[:, None] + 0.5) * n / k - 0.5
    inputs = np.ceil(centres - reach).astype(int) + np.arange(int(np.ceil(2 * reach)))
    weights = np.maximum(0, 1 - abs(centres - inputs) / reach)
    weights /= weights.sum(axis=1, keepdims=True)
    reflected = np.minimum(inputs % (2 * n), (-1 - inputs) % (2 * n))
    return sparse.csr_array((weights.ravel(), (np.indices(inputs.shape)[0].ravel(), reflected.ravel())), (k, n))
