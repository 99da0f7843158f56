"""The Haar wavelet-based perceptual similarity index."""

import math
from typing import NamedTuple

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.colour_spaces import YIQ, from_rgb
from iqa_cli.metrics.signal.half_size import half_strips, halved_rows
from iqa_cli.metrics.signal.similarity import similarity
from iqa_cli.parallel import parallel_map

_C = 30
_ALPHA = 4.2
_MARGIN = 4


class _Responses(NamedTuple):
    """The magnitudes of an image's filter responses."""

    down: list[Plane]
    """Y's vertical Haar responses at three scales, finest first."""
    across: list[Plane]
    """Y's horizontal Haar responses at the same scales."""
    chroma: list[Plane]
    """The 2×2 means of I and of Q."""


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
        x = _responses(reference, rows)
        y = _responses(test, rows)
        weight_down = np.maximum(x.down[2], y.down[2])
        weight_across = np.maximum(x.across[2], y.across[2])
        sums = [
            _loss_and_weight(x.down, y.down, weight_down),
            _loss_and_weight(x.across, y.across, weight_across),
            _loss_and_weight(x.chroma, y.chroma, (weight_down + weight_across) / 2),
        ]
        return np.array(sums, np.float64)

    loss, weight = np.concatenate(parallel_map(of_strip, half_strips(reference))).sum(axis=0)
    if not weight:
        raise UndefinedScore("both images are black")
    logit = math.log(weight / loss - 1)  # p is 1 − loss/weight.
    return min((logit / _ALPHA) ** 2, 1.0)


def _loss_and_weight(x: list[Plane], y: list[Plane], weight: Plane) -> tuple[float, float]:
    """The weighted sum of 1 − logistic(4.2·S) for the first two responses of each image, and the sum of the weights.

    The logistic is close to 1, so its distance from 1 keeps more digits than it would itself.
    """
    loss = 1 / (1 + np.exp(_ALPHA / 2 * (similarity(x[0], y[0], _C) + similarity(x[1], y[1], _C))))
    return (loss * weight).sum(), weight.sum()


def _responses(rgb: Array, rows: range) -> _Responses:
    """Filter some rows of the halved image."""
    # `sums` begins as Y. At each scale n below, it holds the sums of Y's n×n squares.
    sums, *iq = from_rgb(YIQ, *halved_rows(rgb, rows, _MARGIN))
    height = len(rows)
    width = sums.shape[1] - 2 * _MARGIN

    def centred(squares: Plane, n: int) -> Plane:
        """Move values from the top left corners of 2n×2n squares to their centres: the offsets are −n + 1 to n."""
        start = _MARGIN - n + 1
        return squares[start : start + height, start : start + width]

    down, across = [], []
    for n in (1, 2, 4):
        wide = sums[:, :-n] + sums[:, n:]
        tall = sums[:-n] + sums[n:]
        down.append(abs(centred(wide, n) - centred(wide[n:], n)) / (2 * n))
        across.append(abs(centred(tall, n) - centred(tall[:, n:], n)) / (2 * n))
        sums = wide[:-n] + wide[n:]

    chroma = []
    for plane in iq:
        tall = plane[:-1] + plane[1:]
        chroma.append(abs(centred(tall, 1) + centred(tall[:, 1:], 1)) / 4)
    return _Responses(down, across, chroma)
