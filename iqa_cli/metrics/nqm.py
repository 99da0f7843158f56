"""The noise quality measure.

Its bands end at 64 cycles per image, so only the first columns of a spectrum matter. The transform down the columns
is done on those alone, and the one along the rows a strip at a time: no band is ever held whole.
"""

import functools
import math

import numpy as np

from iqa_cli.arrays import Array, Plane
from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.cache import cached
from iqa_cli.metrics.signal.flatness import require_detail
from iqa_cli.parallel import parallel_map, strip_slices

_COLUMNS = 65
_VIEWING_ANGLE = 180 / (3.5 * math.pi)
_STRIP_PIXELS = 2**15


@metric(
    better="higher",
    identical=math.inf,
    range="−∞ to ∞ dB",
    compact=True,
    decimals=2,
    source="Damera-Venkata, Kite, Geisler, Evans and Bovik, IEEE TIP 9(4), 2000",
)
def nqm(reference: Plane, test: Plane) -> float:
    """Noise quality measure: the signal-to-noise ratio of what is visible.

    10 log10(Σa² / Σ(a − b)²), where a and b are the images rebuilt from five octave bands, without the contrasts that
    are too faint to see and the differences that the reference masks.
    """
    from scipy import fft

    require_detail(reference, "reference")
    x = _band_spectra(reference)
    y = _band_spectra(test)

    def of_strip(rows: slice) -> tuple[float, float]:
        width = reference.shape[1]
        a, b = _visible_images(fft.irfft(x[:, rows], width), fft.irfft(y[:, rows], width))
        return (a**2).sum(), ((a - b) ** 2).sum()

    signal, noise = np.sum(parallel_map(of_strip, strip_slices(reference.shape, _STRIP_PIXELS)), axis=0)
    if not signal:
        raise UndefinedScore("the reference has no visible contrast")
    return 10 * math.log10(signal / noise) if noise else math.inf


def _visible_images(a: Array, b: Array) -> tuple[Plane, Plane]:
    """Rebuild both images from their six bands, of which the first is only a background."""
    seen_a, seen_b = np.zeros_like(a[0]), np.zeros_like(b[0])
    background_a, background_b = a[0], b[0]
    for k in range(1, 6):
        with np.errstate(divide="ignore", invalid="ignore"):  # On black, a contrast is NaN and compares as false.
            c, d = a[k] / background_a, b[k] / background_b
            masked = abs(np.where(abs(d) > 1, 1, d) - c) < 0.86 * c - 0.56 * _contrast_threshold(k)
        faintest = _contrast_threshold(2**k / _VIEWING_ANGLE)
        too_faint_a = abs(c) < faintest
        too_faint_b = abs(d) < faintest
        # Multiplying by a mask zeroes the contrasts that cannot be seen.
        seen_a += a[k] * ~too_faint_a
        seen_b += np.where(masked, a[k], b[k]) * ~too_faint_b
        background_a, background_b = background_a + a[k], background_b + b[k]
    return seen_a, seen_b


def _contrast_threshold(f: float) -> float:
    """The least contrast that is visible at f cycles per degree."""
    return 1 / (520 * (0.0192 + 0.114 * f) * math.exp(-((0.114 * f) ** 1.1)))


def _band_spectra(plane: Plane) -> Array:
    """The six bands, transformed back down the columns. Each row is still a spectrum."""
    from scipy import fft

    return fft.ifft(_spectrum(plane) * _gains(plane.shape), axis=1, overwrite_x=True)


@cached
def _spectrum(plane: Plane) -> Array:
    """The first columns of the DFT."""
    from scipy import fft

    def of_strip(rows: slice) -> Array:
        return fft.rfft(plane[rows].astype(np.float64))[:, :_COLUMNS].copy()

    return fft.fft(np.concatenate(parallel_map(of_strip, strip_slices(plane.shape, _STRIP_PIXELS))), axis=0)


@functools.lru_cache(2)
def _gains(shape: tuple[int, int]) -> Array:
    """The six filters, over the first columns of the DFT.

    An odd side puts them half a sample off centre, as in the original. Keeping the real part of a band, as it does,
    is the same as averaging each gain with that at the opposite frequency.
    """
    v, u = (np.roll(np.arange(n) - n / 2, n // 2) for n in shape)
    i, j = np.ogrid[: shape[0], : min(shape[1] // 2 + 1, _COLUMNS)]
    return (_cosine_log(np.hypot(v[i], u[j])) + _cosine_log(np.hypot(v[-i], u[-j]))) / 2


def _cosine_log(r: Array) -> Array:
    """The gains of the six cosine-log filters at r cycles per image."""
    octaves = [np.log2(r + 2) - 1, *(np.log2(np.maximum(r, 0.5)) - k for k in range(1, 6))]
    return 0.5 + 0.5 * np.cos(np.pi * np.clip(octaves, -1, 1))
