"""The visual saliency-induced index, and the saliency model (SDSP) that it rests on."""

import functools

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.kernels.srgb import PRIMARIES, linearise
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.colour_spaces import MN, from_rgb
from iqa_cli.metrics.signal.downsampling import automatic_factor, downsample, downsampled_channels
from iqa_cli.metrics.signal.flatness import require_detail
from iqa_cli.metrics.signal.frequency import filtered, frequency_grid, log_gabor, real_half
from iqa_cli.metrics.signal.gradients import SCHARR, gradient_magnitude
from iqa_cli.metrics.signal.resizing import resize
from iqa_cli.metrics.signal.similarity import real_power, similarity, weighted_mean
from iqa_cli.parallel import run_together

_LMN = (0.06, 0.63, 0.27), *MN
_D50_WHITE = [[0.9642], [1], [0.8251]]
_RGB_TO_XYZ = (PRIMARIES / _D50_WHITE).tolist()
_THUMBNAIL = 256, 256


@metric(
    better="higher",
    identical=1.0,
    range="0 to 1",
    takes="rgb",
    compact=True,
    source="Zhang, Shen and Li, IEEE TIP 23(10), 2014",
)
def vsi(reference: Array, test: Array) -> float:
    """Visual saliency-induced index: damage counts most where the eye is drawn.

    The mean of S(Vx, Vy; 1.27)·S(mx, my; 386)^0.4·(S(Mx, My; 130)·S(Nx, Ny; 130))^0.02, weighted by max(Vx, Vy), on
    images reduced to about 256 pixels. V is saliency, m the Scharr gradient magnitude, and M and N are chromatic.
    """
    Vx, Vy = run_together(lambda: _saliency(reference, "reference"), lambda: _saliency(test, "test image"))
    Lx, Mx, Nx = from_rgb(_LMN, *downsampled_channels(reference))
    Ly, My, Ny = from_rgb(_LMN, *downsampled_channels(test))
    gradient = similarity(gradient_magnitude(Lx, *SCHARR), gradient_magnitude(Ly, *SCHARR), 386) ** 0.4
    chroma = real_power(similarity(Mx, My, 130) * similarity(Nx, Ny, 130), 0.02)
    return weighted_mean(similarity(Vx, Vy, 1.27) * gradient * chroma, np.maximum(Vx, Vy), "nothing draws the eye")


@cached
def _saliency(rgb: Array, role: str) -> Plane:
    """A downsampled map from 0 to 1. It is high at band-pass contrast, near the centre, and off the coldest colour."""
    require_detail(rgb, role)
    lab = _lab(resize(rgb, _THUMBNAIL))
    contrast = np.sqrt(sum(_band_passed(plane) ** 2 for plane in lab))
    a, b = (_normalise(plane, role) for plane in lab[1:])
    warmth = 1 - np.exp(-np.minimum((a**2 + b**2) / 0.001**2, 50))
    full = resize(contrast * _centre_prior() * warmth, rgb.shape, np.float32)
    return downsample(_normalise(full, role), automatic_factor(rgb.shape), "zero")


def _lab(rgb: Array) -> list[Plane]:
    """CIELAB as the authors have it: sRGB's primaries against a D50 white, so that even grays have a colour."""
    xyz = from_rgb(_RGB_TO_XYZ, *linearise(np.ascontiguousarray(np.moveaxis(rgb, -1, 0))))
    x, y, z = (np.where(t > 0.008856, np.cbrt(t), (903.3 * t + 16) / 116) for t in xyz)
    return [116 * y - 16, 500 * (x - y), 200 * (y - z)]


def _normalise(plane: Plane, role: str) -> Plane:
    """Scale a plane, in place, to span 0 to 1."""
    least, greatest = plane.min(), plane.max()
    if greatest - least < 1e-9:
        raise UndefinedScore(f"no part of the {role} draws the eye more than another")
    plane -= least
    plane /= greatest - least
    return plane


def _band_passed(plane: Plane) -> Plane:
    [band] = filtered(plane, [_band_pass()])
    return band


@functools.cache
def _band_pass() -> Array:
    _, _, rho = frequency_grid(_THUMBNAIL)
    return real_half(log_gabor(rho, centre=0.021, sigma=1.34) * (rho <= 0.5))


@functools.cache
def _centre_prior() -> Plane:
    i, j = np.indices(_THUMBNAIL) - 127
    return np.exp(-(i**2 + j**2) / 145**2)
