"""SSIMULACRA 2's score, from 54 maps: three kinds of loss in three planes at six scales."""

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.kernels import perceptual as kernels
from iqa_cli.metrics.perceptual.scales import Scale, Window
from iqa_cli.metrics.signal.resizing import enlarged

_HALF_TAPS = 0.009414367809654, 0.036011114658364, 0.109335372777460, 0.212928592010422
_TAPS = np.array([*_HALF_TAPS, 0.264621105488199, *reversed(_HALF_TAPS)])
"""The impulse response of the authors' recursive filter, which is near a Gaussian with σ = 1.5 but is not one."""

_REACH = len(_TAPS) // 2
_POWERS = np.array([1, 4])

# fmt: off
_WEIGHTS = 0.9562382616834844 * np.array([
    [0, 0.0007376606707406586, 0, 0, 0.0007793481682867309, 0],
    [0, 0.0004371155730107379, 0, 1.1041726426657346, 0.00066284834129271, 0.00015231632783718752],
    [0, 0.0016406437456599754, 0, 1.8422455520539298, 11.441172603757666, 0],
    [0.0007989109436015163, 0.000176816438078653, 0, 1.8787594979546387, 10.94906990605142, 0],
    [0.0007289346991508072, 0.9677937080626833, 0, 0.00014003424285435884, 0.9981766977854967, 0.00031949755934435053],
    [0.0004550992113792063, 0, 0, 0.0013648766163243398, 0, 0],
    [0, 0, 0, 7.466890328078848, 0, 17.445833984131262],
    [0.0006235601634041466, 0, 0, 6.683678146179332, 0.00037724407979611296, 1.027889937768264],
    [225.20515300849274, 0, 0, 19.213238186143016, 0.0011401524586618361, 0.001237755635509985],
    [176.39317598450694, 0, 0, 24.43300999870476, 0.28520802612117757, 0.0004485436923833408],
    [0, 0, 0, 34.77906344483772, 44.835625328877896, 0],
    [0, 0, 0, 0, 0, 0],
    [0, 0.0008680556573291698, 0, 0, 0, 0],
    [0, 0.0005313191874358747, 0, 0.00016533814161379112, 0, 0],
    [0, 0, 0, 0.0004179171803251336, 0.0017290828234722833, 0],
    [0.0020827005846636437, 0, 0, 8.826982764996862, 23.19243343998926, 0],
    [95.1080498811086, 0.9863978034400682, 0.9834382792465353, 0.0012286405048278493,
     171.2667255897307, 0.9807858872435379],
    [0, 0, 0, 0.0005130064588990679, 0, 0.00010854057858411537],
])
"""A row for each plane and scale, with the weights of the three maps' 1-norms and then of their 4-norms."""
# fmt: on


def score(reference: Array, test: Array, kept: Array | None = None) -> float:
    """With `kept`, each value of a map counts by the share of its pixels that are kept."""
    scales = _scales(reference, test)
    shares = None if kept is None else kept.astype(np.float32)
    norms = []
    for scale in scales:
        norms.append(_norms(scale, shares))
        shares = None if shares is None else kernels.halve_with_edge(shares)
    return 100 - _lost_points(float((_weights(len(scales)) * norms).sum()))


def loss_map(reference: Array, test: Array) -> Plane:
    """The points that the score lacks of 100, shared among the pixels by what each adds to the norms."""
    scales = _scales(reference, test)
    loss = np.zeros(scales[0].shape, np.float32)
    total = 0.0
    for level, (scale, weights) in enumerate(zip(scales, _weights(len(scales)), strict=True)):
        norms = _norms(scale)
        total += (weights * norms).sum()
        loss += enlarged(_contributions(scale, weights, norms), 2**level, loss.shape)
    if total > 0:
        loss *= _lost_points(total) / loss.mean(dtype=np.float64)
    return loss


def _scales(reference: Array, test: Array) -> list[Scale]:
    scales = [Scale(reference, test)]
    while len(scales) < 6 and min(scales[-1].shape) >= 8:
        scales.append(scales[-1].halved())
    return scales


def _weights(scale_count: int) -> Array:
    """By scale, plane, map and norm.

    With fewer than six scales, Y and B′ get rows that were fitted for other planes, as in the authors' program.
    """
    return _WEIGHTS[: 3 * scale_count].reshape(3, scale_count, 2, 3).transpose(1, 0, 3, 2)


def _lost_points(t: float) -> float:
    u = 2.326765642916932 * t - 0.020884521182843837 * t**2 + 0.00006248496625763138 * t**3
    return 10 * max(u, 0) ** 0.6276336467831387


def _maps(x: Plane, y: Plane) -> Array:
    """Changed structure, added detail and lost detail."""
    terms = kernels.sum_and_difference(x, y)
    return kernels.detail_maps(terms, kernels.blur(terms, _TAPS, _TAPS, "zero"))


def _norms(scale: Scale, shares: Plane | None = None) -> Array:
    """By plane, map and norm."""

    def sums_of_tile(x: Array, y: Array, inner: Window, place: Window) -> Array:
        def sums(loss: Plane) -> Array:
            if shares is None:
                return kernels.power_sums(loss[inner])
            return np.array([(shares[place] * loss[inner] ** power).sum() for power in _POWERS])

        return np.array([list(map(sums, maps)) for maps in map(_maps, kernels.xyb_planes(x), kernels.xyb_planes(y))])

    count = scale.shape[0] * scale.shape[1] if shares is None else shares.sum(dtype=np.float64)
    return (sum(scale.over_tiles(sums_of_tile, _REACH), np.zeros((3, 3, 2))) / count) ** (1 / _POWERS)


def _contributions(scale: Scale, weights: Array, norms: Array) -> Plane:
    """A map whose mean is the weighted sum of a scale's norms. The mean of m⁴/‖m‖³ is the 4-norm ‖m‖."""

    def of_tile(x: Array, y: Array) -> Plane:
        maps = np.array(list(map(_maps, kernels.xyb_planes(x), kernels.xyb_planes(y))))
        total = np.zeros(maps.shape[2:], np.float32)
        for index in np.ndindex(3, 3):
            (weight_1, weight_4), (_, norm_4) = weights[index].tolist(), norms[index].tolist()
            if norm_4 > 0:
                total += weight_1 * maps[index] + weight_4 * norm_4 * np.square(np.square(maps[index] / norm_4))
        return total

    return scale.map(of_tile, _REACH)
