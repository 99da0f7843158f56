"""The Haar wavelet-based perceptual similarity index."""

import math

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.filters import similarity
from iqa_cli.metrics.signal.halves import half_strips, halved_rows
from iqa_cli.metrics.signal.opponents import YIQ, mix
from iqa_cli.parallel import parallel_map

_C, _ALPHA = 30, 4.2
_MARGIN = 4


@metric(
    better="higher",
    identical=1.0,
    range="0 to 1",
    takes="rgb",
    compact=True,
    title="HaarPSI",
    source="Reisenhofer, Bosse, Kutyniok and Wiegand, Signal Processing: Image Communication 61, 2018",
)
def haarpsi(reference: Array, test: Array) -> float:
    """Haar perceptual similarity: fine edges and colour, weighted by coarse edges.

    (logit(p) / 4.2)² on halved images in YIQ. p is the mean of logistic(4.2·S), where S compares Y's two finest Haar
    responses in each orientation, and then I and Q. The third Haar scale gives the weights.
    """

    def of_strip(rows: range) -> Array:
        (*x, colour_x), (*y, colour_y) = _responses(reference, rows), _responses(test, rows)
        weights = [np.maximum(hx[2], hy[2]) for hx, hy in zip(x, y, strict=True)]
        maps = zip([*x, colour_x], [*y, colour_y], [*weights, (weights[0] + weights[1]) / 2], strict=True)
        return np.array([((_shortfall(hx, hy) * w).sum(), w.sum()) for hx, hy, w in maps], np.float64)

    shortfall, weight = np.concatenate(parallel_map(of_strip, half_strips(reference))).sum(axis=0)
    if not weight:
        raise UndefinedScore("both images are black")
    return min((math.log(weight / shortfall - 1) / _ALPHA) ** 2, 1.0)


def _shortfall(x: list[Plane], y: list[Plane]) -> Plane:
    """1 − logistic(4.2·S), which keeps more digits than the logistic itself, as that is close to 1."""
    return 1 / (1 + np.exp(_ALPHA / 2 * (similarity(x[0], y[0], _C) + similarity(x[1], y[1], _C))))


def _responses(rgb: Array, rows: range) -> tuple[list[Plane], list[Plane], list[Plane]]:
    """Y's absolute Haar responses at three scales, down and across; and the absolute 2×2 means of I and Q."""
    sums, *chroma = mix(YIQ, *halved_rows(rgb, rows, _MARGIN))
    height, width = len(rows), sums.shape[1] - 2 * _MARGIN

    def centred(squares: Plane, n: int) -> Plane:
        """Of values for the 2n×2n squares at each top left corner, those with the offsets −n + 1 to n."""
        return squares[_MARGIN - n + 1 :, _MARGIN - n + 1 :][:height, :width]

    down, across = [], []
    for n in (1, 2, 4):  # `sums` are those of n×n squares.
        wide, tall = sums[:, :-n] + sums[:, n:], sums[:-n] + sums[n:]
        down.append(abs(centred(wide, n) - centred(wide[n:], n)) / (2 * n))
        across.append(abs(centred(tall, n) - centred(tall[:, n:], n)) / (2 * n))
        sums = wide[:-n] + wide[n:]
    pairs = (plane[:-1] + plane[1:] for plane in chroma)
    return down, across, [abs(centred(pair, 1) + centred(pair[:, 1:], 1)) / 4 for pair in pairs]
