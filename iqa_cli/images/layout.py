"""Moving samples about without changing them."""

from collections.abc import Iterator

import numpy as np

from iqa_cli.images.stored import Samples

# For each EXIF orientation: whether to transpose, and then the steps along the rows and the columns.
_TURNS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


def upright(samples: Samples, orientation: int) -> Samples:
    """A view of the samples as they are meant to be seen.

    >>> upright(np.array([[1, 2], [3, 4]]), 6).tolist()
    [[3, 1], [4, 2]]
    """
    transposed, down, across = _TURNS.get(orientation, (False, 1, 1))
    return (samples.swapaxes(0, 1) if transposed else samples)[::down, ::across]


def strips(samples: Samples, pixels: int = 2**17) -> Iterator[slice]:
    """Runs of rows of about so many pixels, which keep temporary arrays small and in the cache."""
    rows = max(1, pixels // samples.shape[1])
    return (slice(top, top + rows) for top in range(0, len(samples), rows))


def packed(samples: Samples) -> Samples:
    """H×W×C samples in C order, copied only if they are not so already.

    NumPy copies a channel at a time several times faster than it copies pixels of three samples each.
    """
    if samples[0].flags.c_contiguous:
        return np.ascontiguousarray(samples)
    result = np.empty(samples.shape, samples.dtype)
    for rows in strips(samples):
        for channel in range(samples.shape[2]):
            result[rows, :, channel] = samples[rows, :, channel]
    return result
