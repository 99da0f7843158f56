"""The mean deviation similarity index."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.colour_spaces import MN, from_rgb
from iqa_cli.metrics.signal.downsampling import downsampled_channels
from iqa_cli.metrics.signal.gradients import PREWITT, gradient_magnitude
from iqa_cli.metrics.signal.similarity import similarity

_LMN = (0.2989, 0.587, 0.114), *MN


@metric(
    better="lower",
    identical=0.0,
    range="0 to about 1",
    takes="rgb",
    compact=True,
    source="Ziaei Nafchi, Shahkolaei, Hedjam and Cheriet, IEEE Access 4, 2016",
)
def mdsi(reference: Array, test: Array) -> float:
    """Mean deviation similarity: how unevenly gradients and colour differ.

    (mean |z − mean z|)^¼ with z = (0.6·GS + 0.4·CS)^¼, on images reduced to about 256 pixels. GS compares the Prewitt
    gradients of the two images and of their average, and CS compares two chromatic planes at once.
    """
    Lx, Mx, Nx = from_rgb(_LMN, *downsampled_channels(reference))
    Ly, My, Ny = from_rgb(_LMN, *downsampled_channels(test))
    mx, my, mf = (gradient_magnitude(plane, *PREWITT) for plane in (Lx, Ly, (Lx + Ly) / 2))
    GS = similarity(mx, my, 140) + similarity(my, mf, 55) - similarity(mx, mf, 55)
    CS = 1 - ((Mx - My) ** 2 + (Nx - Ny) ** 2) / (Mx**2 + My**2 + Nx**2 + Ny**2 + 550)
    GCS = 0.6 * GS + 0.4 * CS
    z = np.sqrt(np.sqrt(abs(GCS))) * np.where(GCS < 0, (-1) ** 0.25, 1)  # The root of a negative is complex.
    return float(abs(z - z.mean()).mean() ** 0.25)
