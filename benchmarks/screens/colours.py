"""Colours at a chosen distance from another."""

from collections.abc import Sequence

import numpy as np
from skimage.color import deltaE_ciede2000, rgb2lab

CANDIDATES = 4000


def colour_at(distance: float, colour: Sequence[float], seed: int) -> list[int]:
    """An 8-bit sRGB colour that is `distance` from `colour` by CIEDE2000, in a random direction."""
    random = np.random.default_rng(seed)
    # Part of each step is common to the channels, or nearly every change would be one of hue.
    directions = random.normal(size=(CANDIDATES, 3)) + 2 * random.normal(size=(CANDIDATES, 1))
    steps = directions * random.uniform(0, 3 * distance, size=(CANDIDATES, 1))
    candidates = np.clip(np.rint(colour + steps), 0, 255)
    original = np.broadcast_to(colour, candidates.shape)
    distances = deltaE_ciede2000(rgb2lab(original / 255), rgb2lab(candidates / 255))
    return [int(value) for value in candidates[np.argmin(np.abs(distances - distance))]]
