"""Distortions that leave an image few colours."""

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.sweep.colours import kmeans as clustering
from iqa_cli.studies.sweep.colours.median_cut import median_cut
from iqa_cli.studies.sweep.colours.painting import paint
from iqa_cli.studies.sweep.colours.palettes import MOST_COLOURS, Palette, dark_to_light, hex_colours
from iqa_cli.studies.sweep.colours.spaces import to_colours
from iqa_cli.studies.sweep.kinds.registry import Distorted, kind
from iqa_cli.studies.sweep.original import Original


@kind("quantizer", unit="colours", levels="1-20", bounds=(1, MOST_COLOURS), whole=True)
def kmeans(original: Original, k: int) -> Distorted:
    """The k colours that k-means finds."""
    centres = clustering.kmeans(original.histogram(), k, original.options.seed)
    return _painted(original, _colours_of(original, centres))


@kind("quantizer", unit="colours", levels="1-20", bounds=(1, MOST_COLOURS), whole=True)
def mediancut(original: Original, k: int) -> Distorted:
    """The k colours that median cut finds."""
    centres = median_cut(original.histogram(), k)
    return _painted(original, _colours_of(original, centres))


@kind("quantizer", unit="palette")
def palette(original: Original, given: Palette) -> Distorted:
    """The colours of each --palette."""
    return _painted(original, np.array(given.colours, np.uint8))


def _colours_of(original: Original, centres: Array) -> Array:
    return dark_to_light(np.unique(to_colours(centres, original.options.space), axis=0))


def _painted(original: Original, colours: Array) -> Distorted:
    pixels = paint(original.histogram(), colours, dither=original.options.dither, alpha=original.picture.alpha)
    stays_gray = original.picture.pixels.ndim == 2 and (colours == colours[:, :1]).all()
    return Distorted(pixels[..., 0] if stays_gray else pixels, hex_colours(colours))
