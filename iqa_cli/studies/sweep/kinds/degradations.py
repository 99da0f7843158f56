"""Blur, noise and loss of contrast, applied to the sRGB values as the image quality databases apply them."""

import numpy as np

from iqa_cli.studies.sweep.kinds.registry import Distorted, kind
from iqa_cli.studies.sweep.original import Original


@kind("degradation", unit="sigma (pixels)", levels="0.5,1,1.5,2,3,4,6", bounds=(0, 100))
def blur(original: Original, sigma: float) -> Distorted:
    """Gaussian blur."""
    from scipy import ndimage

    return Distorted(ndimage.gaussian_filter(original.picture.pixels, sigma, output=np.float32, axes=(0, 1)))


@kind("degradation", unit="sigma (of 255)", levels="2,5,10,15,20,30,50", bounds=(0, 255))
def noise(original: Original, sigma: float) -> Distorted:
    """White Gaussian noise in each channel."""
    pixels = original.picture.pixels
    random = np.random.default_rng(original.options.seed)
    return Distorted(pixels + sigma * random.standard_normal(pixels.shape, np.float32))


@kind("degradation", unit="factor", levels="0.9,0.8,0.7,0.6,0.5,0.4,0.3", bounds=(0, 10), neutral=1)
def contrast(original: Original, factor: float) -> Distorted:
    """Each sample's distance from the image's mean, scaled."""
    pixels = original.picture.pixels
    mean = np.float32(pixels.mean(dtype=np.float64))
    return Distorted(mean + factor * (pixels - mean))
