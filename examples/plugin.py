"""Two metrics of your own.

iqa metrics changed --plugin examples/plugin.py
iqa compare examples/photos/coffee.png examples/photos/out/ --plugin examples/plugin.py -m changed:by=8,pearson -c gray
"""

from typing import Annotated

import numpy as np

from iqa_cli import Bounds, UndefinedScore, metric


@metric(better="lower", identical=0.0, range="0 to 100", takes="rgb", decimals=2, title="Changed %")
def changed(reference: np.ndarray, test: np.ndarray, *, by: Annotated[float, Bounds(0, 255)] = 0.0) -> float:
    """The percentage of pixels that have changed.

    A pixel counts if any of its channels differs by more than `by` levels of 255.
    """
    return 100 * float((abs(reference - test).max(axis=2) > by).mean())


@metric(better="higher", identical=1.0, min_side=2, range="−1 to 1")
def pearson(reference: np.ndarray, test: np.ndarray) -> float:
    """Pearson's correlation, which ignores brightness and contrast."""
    if np.ptp(reference) == 0 or np.ptp(test) == 0:
        raise UndefinedScore("an image is flat")
    return float(np.corrcoef(reference.ravel(), test.ravel())[0, 1])
