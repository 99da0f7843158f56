"""Blur, noise and loss of contrast, applied to the sRGB values as the image quality databases apply them."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.images import Picture
from iqa_cli.studies.sweep.kinds.registry import Distorted, kind
from iqa_cli.studies.sweep.original import Original


@kind("degradation", unit="sigma (pixels)", levels="0.5,1,1.5,2,3,4,6", bounds=(0, 100))
def blur(original: Original, sigma: float) -> Distorted:
    """Gaussian blur, in which a pixel counts as much as it is opaque."""
    from scipy import ndimage

    def blurred(samples: Array) -> Array:
        return ndimage.gaussian_filter(samples, sigma, output=np.float32, axes=(0, 1))

    pixels, opacity = original.picture.pixels, _opacity(original.picture)
    if opacity is None:
        return Distorted(blurred(pixels))
    weights = blurred(opacity)
    return Distorted(np.divide(blurred(pixels * opacity), weights, out=pixels.astype(np.float32), where=weights > 0))


@kind("degradation", unit="sigma (of 255)", levels="2,5,10,15,20,30,50", bounds=(0, 255))
def noise(original: Original, sigma: float) -> Distorted:
    """White Gaussian noise in each channel."""
    pixels = original.picture.pixels
    random = np.random.default_rng(original.options.seed)
    return Distorted(pixels + sigma * random.standard_normal(pixels.shape, np.float32))


@kind("degradation", unit="factor", levels="0.9,0.8,0.7,0.6,0.5,0.4,0.3", bounds=(0, 10), neutral=1)
def contrast(original: Original, factor: float) -> Distorted:
    """Each sample's distance from the image's mean, scaled. In the mean, a pixel counts as much as it is opaque."""
    pixels, opacity = original.picture.pixels, _opacity(original.picture)
    if opacity is None:
        mean = np.float32(pixels.mean(dtype=np.float64))
    else:
        mean = np.float32((pixels * opacity).mean(dtype=np.float64) / opacity.mean(dtype=np.float64))
    return Distorted(mean + factor * (pixels - mean))


def _opacity(picture: Picture) -> Array | None:
    """Alpha in a shape that multiplies the pixels; None if they are all opaque or all clear."""
    if picture.alpha is None or not picture.alpha.any():
        return None
    return picture.alpha if picture.pixels.ndim == 2 else picture.alpha[..., None]
