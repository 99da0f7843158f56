"""SSIM and its relatives, which compare the means, variances and covariance of small windows.

Their terms are luminance l, contrast c and structure s; cs is the product of the last two.
"""

import math
from functools import lru_cache, partial
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np

from iqa_cli import kernels
from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.options import Bounds
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.downsampling import automatic_factor, downsample
from iqa_cli.metrics.signal.similarity import similarity
from iqa_cli.metrics.signal.windows import (
    Taps,
    box,
    gaussian,
    local_statistics,
    map_over_windows,
    map_shape,
    mean_over_kept_windows,
    mean_over_windows,
    sum_over_windows,
)

Exponent = Annotated[float, Bounds(0, 100)]
Constant = Annotated[float, Bounds(0.0001, 1)]
Border = Literal["valid", "zero"]

SCALE_WEIGHTS = 0.0448, 0.2856, 0.3001, 0.2363, 0.1333

_LARGE_TILE = 540, 2048  # The kernel makes no maps, so a tile need not fit the cache.
_LARGEST_OVERHANGING_WINDOW = 1024  # A larger one must fit in the image, or its frame alone could fill the memory.
_SSIM_PAPER = "Wang, Bovik, Sheikh and Simoncelli, IEEE TIP 13(4), 2004"
_structural = partial(metric, better="higher", identical=1.0, range="−1 to 1", compact=True, source=_SSIM_PAPER)


class Window(NamedTuple):
    """The weights along each axis, and the constants that stabilise l and cs where their denominators are small."""

    taps: Taps = gaussian(11, 1.5)
    c1: float = (0.01 * 255) ** 2
    c2: float = (0.03 * 255) ** 2


STANDARD = Window()


class _Means(NamedTuple):
    """The means of l·cs and of cs over every window."""

    ssim: float
    cs: float


def _shortest_side(size: int, border: Border, **_: object) -> int:
    return 1 if border == "zero" and size <= _LARGEST_OVERHANGING_WINDOW else size


@_structural(min_side=_shortest_side)
def ssim(
    x: Plane,
    y: Plane,
    *,
    alpha: Exponent = 1.0,
    beta: Exponent = 1.0,
    gamma: Exponent = 1.0,
    k1: Constant = 0.01,
    k2: Constant = 0.03,
    window: Literal["gaussian", "box"] = "gaussian",
    size: Annotated[int, Bounds(2)] = 11,
    sigma: Annotated[float, Bounds(0.1)] = 1.5,
    covariance: Literal["population", "sample"] = "population",
    border: Border = "valid",
) -> float:
    """Structural similarity: how alike local brightness, contrast and pattern are.

    The mean of l^alpha · c^beta · s^gamma over every window that fits, with C1 = (255·k1)² and C2 = (255·k2)²:

    l = (2μxμy + C1) / (μx² + μy² + C1)
    c = (2σxσy + C2) / (σx² + σy² + C2)
    s = (σxy + C2/2) / (σxσy + C2/2)

    `sigma` shapes the Gaussian window only. `ssim:window=box:size=7:covariance=sample` is scikit-image's default.
    `border=zero` first frames both planes with half a window of zeros, as the Gaussian-splatting code does.
    """
    if border == "zero":
        x, y = np.pad(x, size // 2), np.pad(y, size // 2)
    chosen = _window(k1, k2, window, size, sigma, covariance)
    if alpha == beta == gamma == 1 and kernels.ssim_takes(chosen.taps):
        return _means(x, y, chosen).ssim
    return mean_over_windows(partial(_local_ssim, window=chosen, alpha=alpha, beta=beta, gamma=gamma), x, y, size)


@_structural(min_side=11, title="SSIM-DS")
def ssim_ds(x: Plane, y: Plane) -> float:
    """SSIM after shrinking both images to about 256 pixels, as its authors advise for usual viewing distances."""
    f = automatic_factor(x.shape)
    return ssim(_downsampled(x, f), _downsampled(y, f))


@_structural(min_side=11, range="0 to 1")
def wssim(x: Plane, y: Plane) -> float:
    """Weighted SSIM, which heeds brightness far more than contrast and pattern.

    The same as `ssim:beta=0.1:gamma=0.1`.
    """
    return ssim(x, y, beta=0.1, gamma=0.1)


@_structural(min_side=176, range="0 to 1", title="MS-SSIM", source="Wang, Simoncelli and Bovik, Asilomar, 2003")
def msssim(x: Plane, y: Plane) -> float:
    """Multiscale SSIM: contrast and pattern at five sizes, and brightness at the smallest.

    ∏ mk^wk, where m1…m4 are the means of cs as the images are halved and m5 is that of l·cs. A negative mk counts as 0.
    """
    terms = []
    for _ in SCALE_WEIGHTS[:-1]:
        terms.append(_means(x, y, STANDARD).cs)
        x, y = _downsampled(x, 2), _downsampled(y, 2)
    terms.append(_means(x, y, STANDARD).ssim)
    return math.prod(max(m, 0) ** w for m, w in zip(terms, SCALE_WEIGHTS, strict=True))


@_structural(min_side=8, source="Wang and Bovik, IEEE Signal Processing Letters 9(3), 2002")
def uqi(x: Plane, y: Plane) -> float:
    """Universal quality index: SSIM's forerunner, with an 8×8 box and no constants.

    The mean of 4·σxy·μx·μy / ((σx² + σy²)(μx² + μy²)), where a factor of 0/0 counts as 1.
    """
    # A flat window's variance is exactly 0 in the kernel, so these constants decide the 0/0 cases and no others.
    return _means(x, y, Window(box(8), c1=1e-18, c2=1e-18)).ssim


@over_kept_pixels(ssim)
def _ssim_of_kept(
    x: Plane, y: Plane, kept: Array, alpha: float, beta: float, gamma: float, border: Border, **shape: Any
) -> float:
    if border == "zero":
        frame = shape["size"] // 2
        x, y, kept = np.pad(x, frame), np.pad(y, frame), np.pad(kept, frame, constant_values=True)
    local_map = partial(_local_ssim, window=_window(**shape), alpha=alpha, beta=beta, gamma=gamma)
    return mean_over_kept_windows(local_map, x, y, shape["size"], kept)


@over_kept_pixels(wssim)
def _wssim_of_kept(x: Plane, y: Plane, kept: Array) -> float:
    return mean_over_kept_windows(partial(_local_ssim, beta=0.1, gamma=0.1), x, y, len(STANDARD.taps), kept)


def ssim_map(x: Plane, y: Plane) -> Plane:
    """The float32 map of (H − 10)×(W − 10) values whose mean is `ssim`, for uint8 or float32 planes."""
    return map_over_windows(_local_ssim, x, y, len(STANDARD.taps))


@lru_cache(16)
def _window(k1: float, k2: float, window: str, size: int, sigma: float, covariance: str) -> Window:
    taps = gaussian(size, sigma) if window == "gaussian" else box(size)
    correction = 1 - 1 / size**2 if covariance == "sample" else 1  # Raising the variances is the same as lowering C2.
    return Window(taps, c1=(k1 * 255) ** 2, c2=(k2 * 255) ** 2 * correction)


@cached
def _means(x: Plane, y: Plane, window: Window) -> _Means:
    """Pool with the kernel, which makes no map on the way."""
    taps = np.array(window.taps)

    def loss_of_tile(x: Plane, y: Plane) -> Array:
        return kernels.ssim_loss(x, y, taps, window.c1, window.c2)

    losses = sum_over_windows(loss_of_tile, x, y, len(taps), _LARGE_TILE)
    loss_of_ssim, loss_of_cs = losses.tolist()
    windows = math.prod(map_shape(x, len(taps)))
    return _Means(1 - loss_of_ssim / windows, 1 - loss_of_cs / windows)


def _local_ssim(
    x: Plane, y: Plane, window: Window = STANDARD, alpha: float = 1, beta: float = 1, gamma: float = 1
) -> Plane:
    taps, c1, c2 = window
    mean_x, mean_y, variance_x, variance_y, covariance = local_statistics(x, y, taps)
    luminance = _power(similarity(mean_x, mean_y, c1), alpha)
    if beta == gamma:
        cs = np.minimum((2 * covariance + c2) / (variance_x + variance_y + c2), 1)
        return luminance * _power(cs, beta)
    sigma_x, sigma_y = np.sqrt(variance_x), np.sqrt(variance_y)
    contrast = similarity(sigma_x, sigma_y, c2)
    structure = np.minimum((covariance + c2 / 2) / (sigma_x * sigma_y + c2 / 2), 1)
    return luminance * _power(contrast, beta) * _power(structure, gamma)


def _power(term: Array, exponent: float) -> Array:
    """A negative term has no real fractional power, and counts as 0."""
    return term**exponent if exponent % 1 == 0 else np.maximum(term, 0) ** exponent


def _downsampled(plane: Plane, f: int) -> Plane:
    """The means of f×f blocks with a symmetric border, as a plane that the kernels take."""
    if f == 1:
        return plane
    if f > 2:
        return np.ascontiguousarray(downsample(plane, f, "symmetric", np.float32))
    half = kernels.halve(plane)
    half[len(plane) // 2 :] *= 2  # Beyond an odd side, the last samples stand in for the kernel's zeros.
    half[:, plane.shape[1] // 2 :] *= 2
    return half
