"""Counting an image's distinct visible colours, exactly and at any depth."""

from collections.abc import Iterator, Sequence

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images.picture import Picture
from iqa_cli.parallel import strip_slices

_TABLE_BITS = 24  # Colours of up to so many bits are ticked off in a table, which takes 16 MB at most.
_FEW_PIXELS = 2**18  # Sorting so few is quicker than reading that table.


def count_colours(picture: Picture) -> int:
    """The distinct colours of a picture before its conversion to sRGB, by the rules of `count_stored_colours`.

    Its origin must be its own, since the unconverted pixels are taken from there.
    """
    unconverted = picture.origin.unconverted
    return count_stored_colours(picture.pixels if unconverted is None else unconverted, picture.alpha)


def count_stored_colours(colours: Array, alpha: Array | None) -> int:
    """The distinct colours among H×W or H×W×C samples. Clear pixels have none, and each opacity makes a new one.

    >>> count_stored_colours(np.array([[7, 7, 7, 9]], np.uint8), alpha=np.array([[1, 1, 0.5, 0]]))
    2
    """
    planes = list(np.moveaxis(np.atleast_3d(colours), 2, 0))
    if alpha is None:
        return _count_distinct(planes)
    return _count_distinct([*planes, alpha], visible=alpha > 0)


def _count_distinct(planes: Sequence[Array], visible: Array | None = None) -> int:
    """Each pixel's samples become one integer. Where they would not fit in one, ranks first stand in for some."""
    planes = [_ranks(plane) if plane.itemsize > 4 else plane for plane in planes]
    while _bits(planes) > 64:
        planes = [_ranks(_packed(planes[:2])), *planes[2:]]

    strips = _packed_strips(planes, visible)
    if _bits(planes) <= _TABLE_BITS and planes[0].size > _FEW_PIXELS:
        is_used = np.zeros(2 ** _bits(planes), bool)
        for strip in strips:
            is_used[strip] = True
        return int(np.count_nonzero(is_used))
    return len(_distinct(np.concatenate([_distinct(strip) for strip in strips])))


def _bits(planes: Sequence[Array]) -> int:
    return sum(8 * plane.itemsize for plane in planes)


def _packed_strips(planes: Sequence[Array], visible: Array | None) -> Iterator[Array]:
    for rows in strip_slices(planes[0].shape):
        keys = _packed([plane[rows] for plane in planes])
        yield keys.ravel() if visible is None else keys[visible[rows]]


def _packed(planes: Sequence[Array]) -> Array:
    """The bits of each pixel's samples, side by side."""
    keys: Array = np.zeros(planes[0].shape, np.uint32 if _bits(planes) <= 32 else np.uint64)
    for plane in planes:
        samples = plane + 0 if plane.dtype.kind == "f" else plane  # Adding turns −0.0 into 0.0.
        keys <<= 8 * samples.itemsize
        keys |= samples.view(f"u{samples.itemsize}")
    return keys


def _ranks(plane: Array) -> Array:
    """Each value's place among the distinct ones."""
    return np.unique(plane, return_inverse=True)[1].astype(np.uint32).reshape(plane.shape)


def _distinct(keys: Array) -> Array:
    """`np.unique`, but sorting in place, which needs no copy and is many times quicker than its hashing."""
    keys.sort()
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    return keys[is_first]
