"""Names for the arrays that pass between the layers."""

from typing import Any

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]

Plane = Array
"""One channel of an image: H×W, on the 0..255 scale."""
