"""Turning samples upright by their EXIF orientation."""

from typing import NamedTuple

from iqa_cli.images.stored import Samples


class _Transform(NamedTuple):
    """The steps that undo one orientation, in the order in which they are taken."""

    transpose: bool = False
    flip_vertically: bool = False
    flip_horizontally: bool = False


_TRANSFORMS = {
    1: _Transform(),
    2: _Transform(flip_horizontally=True),
    3: _Transform(flip_vertically=True, flip_horizontally=True),
    4: _Transform(flip_vertically=True),
    5: _Transform(transpose=True),
    6: _Transform(transpose=True, flip_horizontally=True),
    7: _Transform(transpose=True, flip_vertically=True, flip_horizontally=True),
    8: _Transform(transpose=True, flip_vertically=True),
}


def upright(samples: Samples, orientation: int) -> Samples:
    """A view of the samples as they are meant to be seen. An unknown orientation counts as upright.

    >>> import numpy as np
    >>> upright(np.array([[1, 2], [3, 4]]), 6).tolist()
    [[3, 1], [4, 2]]
    """
    transform = _TRANSFORMS.get(orientation, _TRANSFORMS[1])
    if transform.transpose:
        samples = samples.swapaxes(0, 1)
    if transform.flip_vertically:
        samples = samples[::-1]
    if transform.flip_horizontally:
        samples = samples[:, ::-1]
    return samples
