"""Telling a thumbnail of a picture from a different picture of the same shape, by their pixels."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from iqa_cli.images.stored import Stored

_Gray = NDArray[np.float32]

_FEWEST_TELLING_PIXELS = 16  # The tip of a pyramid has too few pixels to resemble anything.
_LARGEST_DIFFERENCE = 0.01  # As a fraction of white.
_LEAST_EDGE_SIMILARITY = 0.6  # Unrelated pictures have about 0.
_NEGLIGIBLE_EDGE_SHARE = 0.01  # Along stripes there is nothing but rounding.


def are_thumbnails(candidates: list[Stored], picture: Stored) -> bool:
    """Whether each shows the picture, whatever its filter, bit depth, tone curve or compression."""
    with np.errstate(all="ignore"):  # Floats may be NaN or infinite.
        gray = _to_gray(picture)
        return all(_is_thumbnail(_to_gray(candidate), gray) for candidate in candidates)


def _is_thumbnail(small: _Gray, large: _Gray) -> bool:
    if small.size < _FEWEST_TELLING_PIXELS:
        return True
    for reduced in _reductions(large, *small.shape):
        if np.abs(small - reduced).max() <= _LARGEST_DIFFERENCE:  # A flat picture has no edges to go by.
            return True
        if _edge_similarity(small, reduced) >= _LEAST_EDGE_SIMILARITY:
            return True
    return False


def _reductions(gray: _Gray, height: int, width: int) -> Iterator[_Gray]:
    """The picture reduced by averaging, and by each way of dropping pixels. They differ on fine detail."""
    image = Image.fromarray(gray)
    yield np.asarray(image.resize((width, height), Image.Resampling.BOX))
    yield np.asarray(image.resize((width, height), Image.Resampling.NEAREST))
    down, across = len(gray) / height, gray.shape[1] / width
    for row_step, column_step in (down, across), (round(down), round(across)):
        rows = (np.arange(height) * row_step).astype(int)
        columns = (np.arange(width) * column_step).astype(int)
        yield gray.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")


def _edge_similarity(first: _Gray, second: _Gray) -> float:
    """The cosine of the angle between two images' gradients, in the direction in which they agree less.

    Different pages of text agree from top to bottom, for they have the same lines.
    """
    gradients = [(_gradient(first, axis), _gradient(second, axis)) for axis in (0, 1)]
    total = sum(x @ x + y @ y for x, y in gradients)
    cosines = [
        x @ y / np.sqrt((x @ x) * (y @ y)) for x, y in gradients if x @ x + y @ y > _NEGLIGIBLE_EDGE_SHARE * total
    ]
    return float(np.min(cosines)) if cosines else 0


def _gradient(gray: _Gray, axis: int) -> NDArray[np.float64]:
    return np.diff(gray, axis=axis).astype(np.float64).ravel()


def _to_gray(stored: Stored) -> _Gray:
    """A rough brightness, which runs from 0 to 1 where the file says what white is."""
    samples = np.atleast_3d(stored.samples)
    colours = samples[..., :3] if samples.shape[2] >= 3 else samples[..., :1]
    white = np.float32(stored.white_of(samples))
    gray = colours.mean(axis=2, dtype=np.float32) / white
    if stored.inverted != stored.cmyk:
        gray = 1 - gray
    if stored.cmyk:
        gray *= 1 - samples[..., 3] / white
    return gray
